package check

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/internal/surface"
)

func shopWith(fields string) string {
	return snapshottest.Policy("shop", "web", "hosts: [shop.example.com], "+fields)
}

func numberedGroups(n int) (groups []string) {
	for i := range n {
		groups = append(groups, fmt.Sprintf("a-rather-long-name-%03d", i))
	}
	return groups
}

func TestConditions(t *testing.T) {
	policy := shopWith(`rules: [
		{when: "request.method == 'GET' && request.query['view'] == 'open'", public: true},
		{when: "request.headers['X-Level'] != '' && int(request.headers['X-Level']) > 3", deny: true},
		{paths: [{prefix: /count}], when: "timestamp(request.query['at']) > timestamp(0)", public: true},
		{when: "!('staff' in user.groups)", deny: true},
		{public: true}]`)
	eachDialect(t, []string{policy}, func(t *testing.T, r *replica, ask func(visit) reply) {
		asAlice, asBob := "Cookie: "+r.signIn(shopHost, alice, true), "Cookie: "+r.signIn(shopHost, bob, true)
		for want, visits := range map[reason.Reason][]visit{
			"":                     {{uri: "/?view=open"}, {uri: "/?view=open", method: "HEAD"}, {headers: []string{asAlice, "x-level: 3"}}},
			reason.NoCookie:        {{}, {uri: "/?view=open", method: "POST"}, {uri: "/?view=open", headers: []string{"X-HTTP-Method: PUT"}}},
			reason.DeniedByRule:    {{headers: []string{asBob}}, {headers: []string{asAlice, "X-Level: 4"}}},
			reason.ConditionFailed: {{uri: "/?view=open&view=all"}, {headers: []string{asAlice, "X-Level: hunter2"}}, {uri: "/count?at=hunter2"}},
		} {
			for _, v := range visits {
				if got := ask(v); got.header.Get(surface.HeaderReason) != string(want) || (got.status == 200) != (want == "") {
					t.Errorf("%+v: got %+v, want %s", v, got, want)
				}
			}
		}
		if logged := r.logged.String(); !strings.Contains(logged, `rule=1 conditionError="type conversion error`) || strings.Contains(logged, "hunter2") {
			t.Error(logged)
		}
	})
}

func TestADroppedGroupNeverSlipsPastACondition(t *testing.T) {
	groups := numberedGroups(200)
	barring := func(barred ...string) string {
		tests := "'" + strings.Join(barred, "' in user.groups || '") + "' in user.groups"
		return shopWith(`rules: [{when: "!(` + tests + `)", allow: {authenticated: true}}]`)
	}
	r := newReplica(t, barring("guests"))
	carol := identity.User{Name: "carol", Groups: identity.JoinGroups(groups)}
	cookie := r.signIn(shopHost, carol, true)
	expect := func(cookie string, want reason.Reason) {
		t.Helper()
		if got := r.Check(&Request{ByHost: true, Method: "POST", Authority: shopHost, URI: "/", cookies: cookie}); got.Reason != want {
			t.Errorf("got %s, want %s", got.Reason, want)
		}
	}
	expect(cookie, reason.Allowed)

	r.config.Set(r.now, snapshottest.Base, exampleCom, barring(groups[199]))
	expect(cookie, reason.GroupsChanged)
	expect(r.signIn(shopHost, carol, true), reason.NoMatchingRule)

	// More than a cookie holds. That must not send the browser round for ever.
	r.config.Set(r.now, snapshottest.Base, exampleCom, barring(groups[:47]...))
	carol.Email = strings.Repeat("c", 200) + "@example.com"
	expect(r.signIn(shopHost, carol, true), reason.ConditionFailed)
}

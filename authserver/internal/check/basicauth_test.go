package check

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/cookie"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/session"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/internal/surface"
	"github.com/sealgate/sealgate/internal/users"
)

func (r *replica) allowBasic(namespace string, manifests ...string) {
	realm := snapshottest.Realm + "  basicAuth: {allowedNamespaces: [" + namespace + "]}\n"
	r.config.SetBroken(r.now, append(manifests, snapshottest.KeyStores, snapshottest.Users, realm, exampleCom)...)
}

func (r *replica) signInWith(user identity.User, password identity.Basic) string {
	site, _ := r.Config.Current().Site(shopHost)
	claims := cookie.Claims{SignedInAt: r.now, ExpiresAt: r.now.Add(12 * time.Hour), User: user, Basic: password}
	claims.Private = true
	return "Cookie: " + cookiePair(session.Jar{Config: r.Config.Current(), Site: site}.Seal(claims, r.now))
}

func TestTheLongestPasswordFitsInTheReply(t *testing.T) {
	var groups []string
	for i := range 300 {
		groups = append(groups, fmt.Sprintf("g%03d", i))
	}
	policy := snapshottest.Policy("shop", "web", "hosts: [shop.example.com], basicAuth: true, rules: [{allow: {groups: ["+strings.Join(groups, ", ")+"]}}]")
	password := identity.NewBasic("a", strings.Repeat("p", identity.MaxBasicLength-2))
	eachDialect(t, []string{shop}, func(t *testing.T, r *replica, ask func(visit) reply) {
		r.allowBasic("shop", policy)
		long := identity.User{Source: strings.Repeat("s", 63), Name: strings.Repeat("n", 32+users.MaxNameLength), Email: strings.Repeat("e", users.MaxEmailLength)}
		for _, user := range []identity.User{long, {Name: "a"}} {
			user.Groups = identity.JoinGroups(groups)
			held := r.signInWith(user, password)
			r.wait(time.Hour)
			got := ask(visit{uri: "/", headers: []string{held}})
			if got.header.Get(surface.HeaderAuthorization) != password.Header() || got.header.Get("Set-Cookie") == "" || got.size > 3500 {
				t.Errorf("status %d, %d bytes: %v", got.status, got.size, got.header)
			}
		}
	})
}

func TestWhoseAuthorizationIsInTheReply(t *testing.T) {
	const own = "Bearer own"
	devices := snapshottest.DevicePolicy("deviceTypes: {from: {header: X-Device-Type}, types: [{name: phone, modules: [{passThrough: {}}]}]}")
	policy := snapshottest.Policy("shop", "web", `hosts: [shop.example.com], basicAuth: true, devicePolicy: default, rules: [
		{paths: [{prefix: /pub}], public: true}, {paths: [{prefix: /sync}], allow: {deviceTypes: [phone]}},
		{paths: [{prefix: /admin}], allow: {groups: [ops]}}, {allow: {authenticated: true}}]`)
	eachDialect(t, []string{shop}, func(t *testing.T, r *replica, ask func(visit) reply) {
		want := func(allowed bool, authorization, uri string, headers ...string) {
			t.Helper()
			got := ask(visit{uri: uri, headers: headers})
			if (got.status == http.StatusOK) != allowed || got.header.Get(surface.HeaderAuthorization) != authorization {
				t.Errorf("%s: got %d %v, want Authorization %q", uri, got.status, got.header, authorization)
			}
		}
		r.allowBasic("shop", policy, devices)
		bobs, header := r.signInWith(bob, "bob:pw"), "Authorization: "+own
		want(true, "Basic Ym9iOnB3", "/", bobs, header)
		want(false, "", "/admin", bobs, header)
		want(false, "", "/", r.signInWith(bob, ""), header)
		want(true, "", "/pub", header)
		want(true, "", "/pub", header, "X-Device-Type: no-such-type")
		want(true, own, "/sync", bobs, header, "X-Device-Type: phone")
		want(true, "", "/sync", header+strings.Repeat("x", 4000), "X-Device-Type: phone")

		r.allowBasic("shop", strings.Replace(policy, "basicAuth: true", "basicAuth: true, mode: Observe", 1), devices)
		want(true, "Basic Ym9iOnB3", "/", bobs, header)
		want(true, own, "/admin", bobs, header)
		want(true, own, "/pub", header)

		r.allowBasic("other", policy, devices)
		want(true, own, "/", bobs, header)
		r.allowBasic("shop", shop)
		want(true, "", "/", bobs, header)
	})
}

package check

import (
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"

	"github.com/sealgate/sealgate/authserver/internal/assertion"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/rules"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/internal/surface"
)

const asserting = "assertion: true, rules: [{paths: [{prefix: /admin}], allow: {groups: [ops]}}, {public: true}]"

func (r *replica) publishedKeys() (keys *jose.JSONWebKeySet) {
	text, _ := json.Marshal(r.Config.Current().KeyStore(true).Assertions.Public())
	if err := json.Unmarshal(text, &keys); err != nil {
		r.t.Fatal(err)
	}
	return keys
}

func verify(token string, keys *jose.JSONWebKeySet, host string, now time.Time) (claims assertion.Claims, err error) {
	parsed, err := jwt.ParseSigned(token, []jose.SignatureAlgorithm{jose.ES256})
	if err != nil {
		return claims, err
	}
	var standard jwt.Claims
	if err := parsed.Claims(keys, &standard, &claims); err != nil {
		return claims, err
	}
	return claims, standard.ValidateWithLeeway(jwt.Expected{Issuer: "https://login.example.com", AnyAudience: jwt.Audience{host}, Time: now}, 0)
}

func TestAssertion(t *testing.T) {
	eachDialect(t, []string{shopWith(asserting)}, func(t *testing.T, r *replica, ask func(visit) reply) {
		keys, cookie := r.publishedKeys(), "Cookie: "+r.signIn(shopHost, alice, false)
		token := ask(visit{host: shopHost + ":8443", headers: []string{cookie}}).header.Get(surface.HeaderAssertion)
		claims, err := verify(token, keys, shopHost, r.now)
		if err != nil || claims.Subject != "user:alice" || claims.Email != alice.Email || !slices.Equal(claims.Groups, alice.Groups.List()) || claims.GroupsPartial {
			t.Errorf("got %+v, %v", claims, err)
		}
		if _, err := verify(token, keys, "blog.example.com", r.now); err == nil {
			t.Error("it is valid on another host")
		}
		if _, err := verify(token, keys, shopHost, r.now.Add(assertion.Lifetime+time.Second)); err == nil {
			t.Error("it does not expire")
		}
		if got := ask(visit{headers: []string{"X-Auth-Assertion: " + token}}).header.Get(surface.HeaderAssertion); got != surface.NoValue {
			t.Errorf("nobody is asserted as %s", got)
		}
		for _, v := range []visit{{uri: "/admin", headers: []string{"Cookie: " + r.signIn(shopHost, bob, true)}}, {headers: []string{cookie, "X_Auth_Assertion: x"}}} {
			if got := ask(v); got.status != http.StatusForbidden || got.header.Get(surface.HeaderAssertion) != "" {
				t.Errorf("got %+v", got)
			}
		}
	})
}

func TestAssertionKeysRotateAndArePublishedAhead(t *testing.T) {
	r := newReplica(t, shopWith(asserting))
	sign := func() string {
		return r.Check(&Request{ByHost: true, Method: "GET", Authority: shopHost, URI: "/", cookies: r.signIn(shopHost, alice, true)}).Assertion.Token
	}
	fetchedBefore := r.publishedKeys()
	r.wait(time.Hour - time.Second)
	old := sign()
	r.wait(2 * time.Second)
	fresh := sign()
	if strings.Split(old, ".")[0] == strings.Split(fresh, ".")[0] {
		t.Error("the key did not change")
	}
	for token, keys := range map[string]*jose.JSONWebKeySet{fresh: fetchedBefore, old: r.publishedKeys()} {
		if _, err := verify(token, keys, shopHost, r.now); err != nil {
			t.Error(err)
		}
	}
}

func TestADeviceIsAssertedOnlyByItsOwnName(t *testing.T) {
	claims, groups := claimsOf(&Decision{Caller: rules.Caller{DeviceType: "kiosk", Passed: true, Device: "kiosk/1", DeviceGroups: "tills"}})
	if claims.Subject != "device:kiosk/1" || claims.User != "" || groups != "tills" {
		t.Errorf("got %+v, %s", claims, groups)
	}
	if claims, _ := claimsOf(&Decision{Caller: rules.Caller{DeviceType: "legacy", Passed: true}}); claims != nil {
		t.Errorf("passThrough is asserted as %+v", claims)
	}
}

func TestReplyWithAnAssertionFits(t *testing.T) {
	long := strings.Repeat(strings.Repeat("d", 59)+".", 4) + "example.com"
	groups := append([]string{"ops"}, numberedGroups(120)...)
	policy := snapshottest.Policy("shop", "web", "hosts: [shop.example.com, "+long+"], assertion: true, rules: [{allow: {groups: ["+strings.Join(groups, ",")+"]}}]")
	eachDialect(t, []string{policy}, func(t *testing.T, r *replica, ask func(visit) reply) {
		refreshed := func(host string, user identity.User) reply {
			cookie := r.signIn(host, user, true)
			r.wait(time.Hour)
			got := ask(visit{host: host, headers: []string{"Cookie: " + cookie}})
			if got.status != http.StatusOK || got.header.Get("Set-Cookie") == "" || got.size > 3500 {
				t.Errorf("status %d, %d bytes", got.status, got.size)
			}
			return got
		}
		for _, count := range []int{1, 25, 27, 29, 31, 45, len(groups)} {
			got := refreshed(shopHost, identity.User{Name: `a"b`, Groups: identity.JoinGroups(groups[:count])})
			claims, err := verify(got.header.Get(surface.HeaderAssertion), r.publishedKeys(), shopHost, r.now)
			if err != nil || len(claims.Groups) == 0 || claims.GroupsPartial != (len(claims.Groups) < count) ||
				strings.Join(claims.Groups, ",") != got.header.Get(surface.HeaderGroups) {
				t.Errorf("%d groups: got %+v, %v", count, claims, err)
			}
		}
		got := refreshed(long, identity.User{Name: strings.Repeat("n", 160), Email: strings.Repeat("e", 254), Groups: identity.JoinGroups(groups)})
		if got.header.Get(surface.HeaderAssertion) != surface.NoValue || !strings.Contains(r.logged.String(), "noAssertion=") {
			t.Errorf("the longest names: got %+v", got)
		}
	})
}

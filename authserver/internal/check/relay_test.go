package check

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/refusal"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/internal/surface"
)

const navigating = "Sec-Fetch-Mode: navigate"

func askAsForwarded(r *replica, v visit) reply {
	own := []string{"X-Forwarded-Method: " + v.method, "X-Forwarded-Proto: http", "X-Forwarded-Host: " + v.host, "X-Forwarded-Uri: " + v.uri}
	return r.send("/check/forwarded/"+v.policy, append(own, v.headers...)...)
}

func askAsEnvoyHTTP(r *replica, v visit) reply {
	return r.sendAs(v.method, v.host, "/check/envoy"+v.uri, append([]string{"content-length: 0"}, v.headers...)...)
}

func askAsEnvoyHTTPPinned(r *replica, v visit) reply {
	return r.sendAs(v.method, v.host, "/check/envoy-policy/"+v.policy+v.uri, append([]string{"content-length: 0"}, v.headers...)...)
}

func TestAPinnedRouteNeverFallsBackToTheHost(t *testing.T) {
	r := newReplica(t, shop)
	for route, want := range map[string]int{
		"shop/web/pub": http.StatusOK,
		"shop/web":     http.StatusNotFound, "shop/web?/pub": http.StatusNotFound, "pub": http.StatusNotFound,
		"//pub": http.StatusForbidden, "shop/gone/../web/pub": http.StatusForbidden, "shop/gone/pub": http.StatusForbidden,
	} {
		if got := r.sendAs("GET", shopHost, "/check/envoy-policy/"+route); got.status != want {
			t.Errorf("%s: got %d, want %d", route, got.status, want)
		}
	}
}

func (r reply) failure(t *testing.T) (failure refusal.Failure) {
	t.Helper()
	if err := json.Unmarshal([]byte(r.body), &failure); err != nil || r.header.Get("Content-Type") != "application/json" {
		t.Fatalf("got %+v: %v", r, err)
	}
	return failure
}

func TestOnlyAPageLoadIsRedirectedToSignIn(t *testing.T) {
	const want = "https://shop.example.com:8443/.sealgate/start?rd=https%3A%2F%2Fshop.example.com%3A8443%2Fs%3Fq%3Da%2526b%26x%3D1"
	stepUp := snapshottest.Policy("shop", "web", "hosts: [shop.example.com], rules: [{allow: {authenticated: true}, require: {privateComputer: true}}]")
	eachDialect(t, []string{stepUp}, func(t *testing.T, r *replica, ask func(visit) reply) {
		for header, status := range map[string]int{
			navigating: http.StatusFound, "Accept: text/html": http.StatusFound,
			"Accept: */*": http.StatusUnauthorized, "Accept: text/html\nSec-Fetch-Mode: cors": http.StatusUnauthorized,
			"Accept: text/html\nUpgrade: websocket": http.StatusUnauthorized,
		} {
			for cookie, why := range map[string]reason.Reason{"a=b": reason.NoCookie, r.signIn(shopHost, bob, false): reason.NeedsPrivateComputer} {
				got := ask(visit{host: shopHost + ":8443", uri: "/s?q=a%26b&x=1", headers: append(strings.Split(header, "\n"), "Cookie: "+cookie)})
				if got.status != status || got.header.Get("Location") != want || got.header.Get(surface.HeaderReason) != string(why) ||
					got.header.Get("Cache-Control") != "no-store" || status == http.StatusUnauthorized && got.failure(t).SignInURL != want {
					t.Errorf("%q, %s: got %+v", header, why, got)
				}
			}
		}
	}, "nginx")
}

func TestADenialSaysWhoAndWhy(t *testing.T) {
	eachDialect(t, []string{shop}, func(t *testing.T, r *replica, ask func(visit) reply) {
		asBob := "Cookie: " + r.signIn(shopHost, bob, true)
		want := refusal.Failure{Error: "not-allowed", Message: reason.NotAllowed.Explanation(), User: "bob"}
		if got := ask(visit{uri: "/admin", headers: []string{asBob}}).failure(t); got != want {
			t.Errorf("got %+v", got)
		}
		page := ask(visit{uri: "/admin", headers: []string{asBob, navigating, "Accept-Encoding: gzip"}})
		if page.status != http.StatusForbidden || page.header.Get("Content-Type") != "text/html; charset=utf-8" || page.header.Get("X-Frame-Options") != "DENY" ||
			!strings.Contains(page.body, ">bob<") || !strings.Contains(page.body, `action="/.sealgate/logout"`) {
			t.Errorf("got %+v", page)
		}

		// Not a 503, which Envoy would count as the check's failure.
		r.Config = snapshot.NewHolder()
		if page := ask(visit{headers: []string{navigating}}); page.status != http.StatusForbidden || !strings.Contains(page.body, "not-ready") {
			t.Errorf("with no Realm: got %+v", page)
		}
	}, "nginx")
}

func TestTheAppGetsOnlyItsOwnCookies(t *testing.T) {
	eachDialect(t, []string{shop}, func(t *testing.T, _ *replica, ask func(visit) reply) {
		for sent, want := range map[string]string{
			"__Host-sealgate=x; __Host-sealgate-nonce=y":                     "",
			`sealgate=x; a="1, 2";__Secure-sealgate =x; b; sealgate-nonce=x`: `a="1, 2"; b`,
			"my-sealgate=1; __Host-sealgate=x; sealgate2=sealgate":           "my-sealgate=1; sealgate2=sealgate",
		} {
			if got := ask(visit{uri: "/pub", headers: []string{"Cookie: " + sent}}); got.status != http.StatusOK || got.header.Get("Cookie") != want {
				t.Errorf("%s: got %+v", sent, got)
			}
		}
	}, "nginx")
}

func TestOnlyARefreshMakesTheAppsReplyPrivate(t *testing.T) {
	eachDialect(t, []string{shop}, func(t *testing.T, r *replica, ask func(visit) reply) {
		v := visit{headers: []string{"Cookie: " + r.signIn(shopHost, bob, true)}}
		before := ask(v)
		r.wait(time.Hour)
		if after := ask(v); before.header.Get("Cache-Control") != "" || after.header.Get("Cache-Control") != "private" {
			t.Errorf("got %+v, then %+v", before, after)
		}
	}, "nginx")
}

func TestForwardedRouteReadsOnlyItsOwnHeadersAndEachOnce(t *testing.T) {
	const get, host, pub, admin = "X-Forwarded-Method: GET", "X-Forwarded-Host: " + shopHost, "X-Forwarded-Uri: /pub", "x-forwarded-uri: /admin"
	r := newReplica(t, shop)
	for _, c := range []struct {
		policy  string
		headers []string
		want    reason.Reason
	}{
		{"shop/web", []string{get, host, admin, "X-Original-URL: https://shop.example.com/pub", "X_Forwarded_Uri: /pub"}, reason.NoCookie},
		{"shop/web?/pub", []string{get, host, admin}, reason.NoCookie},
		{"shop/web", []string{get, host, admin, pub}, reason.AmbiguousRequest},
		{"shop/web", []string{get, host, host, pub}, reason.AmbiguousRequest},
		{"shop/web", []string{"X-Forwarded-Method: DELETE", get, host, pub}, reason.AmbiguousRequest},
		{"shop/web", []string{get, host + ", blog.example.com", pub}, reason.MalformedRequest},
		{"shop/web", []string{get, host, "X-Forwarded-Uri: /pub, /admin"}, reason.MalformedRequest},
		{"shop/web", []string{"X-Original-URL: https://shop.example.com/pub", "X-Original-Method: GET"}, reason.MalformedRequest},
		{"shop/web", []string{get, pub}, reason.MalformedRequest},
		{"shop/web", []string{get, host}, reason.MalformedRequest},
		{"shop/web", []string{host, pub}, reason.MalformedRequest},
		{"", []string{get, host, pub}, reason.UnknownPolicy},
	} {
		if got := r.send("/check/forwarded/"+c.policy, c.headers...); got.header.Get(surface.HeaderReason) != string(c.want) {
			t.Errorf("%s %q: got %+v, want %s", c.policy, c.headers, got, c.want)
		}
	}
}

func TestEnvoysPathCannotLeaveItsRoute(t *testing.T) {
	r := newReplica(t, shop)
	pub := []string{"X-Forwarded-Method: GET", "X-Forwarded-Host: " + shopHost, "X-Forwarded-Uri: /pub"}
	for _, uri := range []string{"/admin", "/../forwarded/shop/web", "/%2e%2e/forwarded/shop/web"} {
		if got := askAsEnvoyHTTP(r, visit{"", "GET", shopHost, uri, pub}); got.status != http.StatusUnauthorized {
			t.Errorf("%s: got %+v", uri, got)
		}
	}
}

package check

import (
	"net/http"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/internal/surface"
)

// askAsNginx reports http, as nginx does behind a balancer that ends TLS.
func askAsNginx(r *replica, v visit) reply {
	own := []string{"X-Original-URL: http://" + v.host + v.uri, "X-Original-Method: " + v.method, "X-Real-IP: 203.0.113.9"}
	return r.send("/check/nginx/"+v.policy, append(own, v.headers...)...)
}

func TestNginxIsToldWhereToSignIn(t *testing.T) {
	got := askAsNginx(newReplica(t, shop), visit{"shop/web", "GET", shopHost + ":8443", "/s?q=a%26b&x=1+2", []string{"Sec-Fetch-Mode: navigate"}})
	const want = "https://shop.example.com:8443/.sealgate/start?rd=https%3A%2F%2Fshop.example.com%3A8443%2Fs%3Fq%3Da%2526b%26x%3D1%2B2"
	if got.status != http.StatusUnauthorized || got.header.Get("Location") != want || got.body != "" {
		t.Errorf("got %+v", got)
	}
}

func TestNginxRouteReadsOnlyItsOwnHeadersAndEachOnce(t *testing.T) {
	const get, pub, admin = "X-Original-Method: GET", "X-Original-URL: https://shop.example.com/pub", "x-original-url: https://shop.example.com/admin"
	r := newReplica(t, shop)
	for _, c := range []struct {
		policy  string
		headers []string
		want    reason.Reason
	}{
		{"shop/web", []string{get, admin, "X-Forwarded-Uri: /pub", "X-Original-URI: /pub", "X_Original_URL: /pub"}, reason.NoCookie},
		{"shop/web?/pub", []string{get, admin}, reason.NoCookie},
		{"shop/web?proxy=ingress-nginx&host=shop.example.com", []string{get, admin}, reason.NoCookie},
		{"shop/web", []string{get, admin, "X-Forwarded-Proto: https"}, reason.NoCookie},
		{"shop/web?proxy=ingress-nginx&host=shop.example.com", []string{get, pub, "X-Forwarded-Proto: https"}, reason.AmbiguousRequest},
		{"shop/web", []string{get, admin, pub}, reason.AmbiguousRequest},
		{"shop/web", []string{get, "X-Original-URL:", pub}, reason.AmbiguousRequest},
		{"shop/web", []string{"X-Original-Method: DELETE", get, pub}, reason.AmbiguousRequest},
		{"shop/web", []string{get, pub, "X-Real-IP: 192.0.2.1", "X-Real-IP: 192.0.2.2"}, reason.AmbiguousRequest},
		{"shop/web", []string{get, "X-Forwarded-Host: shop.example.com", "X-Forwarded-Uri: /pub"}, reason.MalformedRequest},
		{"shop/web", []string{get, "X-Original-URL: /pub"}, reason.MalformedRequest},
		{"shop/web", []string{pub}, reason.MalformedRequest},
		{"shop/web", []string{get, pub, "no colon"}, reason.MalformedRequest},
		{"shop/web", []string{get, pub, "Connection: a,", " X-Auth-User"}, reason.MalformedRequest},
		{"shop/web", []string{get, pub, "Cookie: " + strings.Repeat("x", maxHeaderSize)}, reason.MalformedRequest},
		{"shop/gone", []string{get, pub}, reason.UnknownPolicy},
		{"shop/gone/../web", []string{get, pub}, reason.UnknownPolicy},
		{"", []string{get, pub}, reason.UnknownPolicy},
	} {
		// nginx turns any other status into a 500, and a body costs the connection.
		got := r.send("/check/nginx/"+c.policy, c.headers...)
		if got.header.Get(surface.HeaderReason) != string(c.want) || got.status != http.StatusUnauthorized && got.status != http.StatusForbidden || got.body != "" {
			t.Errorf("%s %.60q: got %+v, want %s", c.policy, c.headers, got, c.want)
		}
	}
	if got := r.send("/", get, pub); got.status != http.StatusNotFound {
		t.Errorf("an unknown route: got %+v", got)
	}
}

// nginx routes "GET https://blog.example.com/" with "Host: shop.example.com" to the blog.
func TestIngressNginxMustHaveRoutedToTheHostThatIsJudged(t *testing.T) {
	r := newReplica(t, snapshottest.Policy("shop", "web", `hosts: [shop.example.com, blog.example.com], rules: [
		{when: "request.host == 'shop.example.com'", public: true}, {deny: true}]`))
	for routed, want := range map[string]reason.Reason{shopHost: "", "blog.example.com": reason.AmbiguousRequest, "": reason.AmbiguousRequest, shopHost + "?": reason.AmbiguousRequest} {
		got := askAsNginx(r, visit{"shop/web?" + strings.Replace(surface.IngressNginxQuery, "$host", routed, 1), "GET", "Shop.example.com:8443", "/", nil})
		if got.header.Get(surface.HeaderReason) != string(want) || (got.status == http.StatusOK) != (want == "") {
			t.Errorf("routed to %q: got %+v", routed, got)
		}
	}
}

//go:build e2e

package proxies_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/stack"
)

// outcome is what must become of a request. Proxies differ in what they refuse
// or clean up by themselves, so the last two leave them a choice.
type outcome string

const (
	passes     outcome = "reaches the app"
	mustSignIn outcome = "gets 401 and where to sign in"
	denied     outcome = "gets 403 and why"
	keptOut    outcome = "does not reach the app"
	harmless   outcome = "reaches the app cleaned, or not at all"
)

// request is sent byte for byte. The zero value is nobody's GET of the shop's root.
type request struct {
	user, method, target, host string
	// headers are separated by newlines.
	headers string
}

const (
	preflight   = "Origin: https://elsewhere.test\nAccess-Control-Request-Method: PUT"
	claimsToBe  = "X-Auth-User: forged\nx-auth-user: forged\nX-Auth-Email: forged\nX-Auth-Groups: forged\nX-Auth-Device: forged\nX-Auth-Computer: forged\nX-Auth-Client: forged\nX-Auth-Assertion: forged"
	asWebSocket = "Connection: Upgrade\nUpgrade: websocket\nSec-WebSocket-Version: 13\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA=="
)

func requests() map[outcome][]request {
	table := map[outcome][]request{
		passes: {
			{target: "/pub/x?next=/../admin"}, {user: "bob"}, {user: "alice", target: "/admin?q=%zz"},
			{user: "bob", target: "/files/a%2Fb"}, {user: "bob", method: "PROPFIND"}, {user: "bob", host: "SHOP.One.test:99"},
			{target: "/pub", headers: claimsToBe}, {user: "bob", headers: claimsToBe},
			{target: "/pub", headers: "X-Original-URL: /forged\nX-Rewrite-URL: /forged"},
			{target: "/pub", headers: "Cookie: a=\xff; " + hostCookie + "=damaged"},
			{method: "OPTIONS", target: "/admin", headers: preflight},
		},
		mustSignIn: {
			{}, {target: "/api?a=1&b=%26"}, {method: "POST"}, {headers: asWebSocket}, {headers: "Accept: text/html\nSec-Fetch-Mode: cors"},
			{target: "/public-x"}, {target: "/pub-x"}, {target: "/PUB"}, {target: "/x/pub"}, {target: "/admin?x=/pub"},
			{headers: "Cookie: " + hostCookie + "=damaged"}, {headers: "Authorization: Bearer the-apps-own"},
			{method: "OPTIONS"}, {method: "OPTIONS", headers: "Origin: https://elsewhere.test"}, {method: "OPTIONS", headers: "Access-Control-Request-Method: PUT"},
			{method: "OPTIONS", headers: preflight + "\nX-HTTP-Method-Override: GET"},
			{headers: preflight + "\nX-Original-Method: OPTIONS\nX-Forwarded-Method: OPTIONS"},
		},
		denied: {
			{user: "bob", target: "/admin"}, {user: "bob", target: "/admin", headers: "X-Auth-Groups: ops"},
			{user: "alice", method: "DELETE"}, {method: "POST", target: "/pub", headers: "X-HTTP-Method-Override: DELETE"},
			{target: "/pub", headers: "X-HTTP-Method-Override: GET\nX-HTTP-Method-Override: DELETE"},
		},
		keptOut: {
			{target: "/%zz"}, {target: "/pub/%zz"}, {target: "/pub/%"}, {target: "/pub/%00"}, {target: "/admin#/../pub"},
			{target: "/admin/../.sealgate/start"}, {target: "/.sealgate/check"},
			{target: "/admin", host: brochure}, {target: "/pub", host: "no-policy.one.test"}, {target: "/admin", headers: "Host: " + brochure},
			{target: "/admin", host: shop + ":x@" + brochure}, {target: "/admin", host: shop + ":1?"}, {target: "/admin", host: shop + ":1/pub?"},
			{target: "https://" + shop + "/admin", host: brochure},
		},
		harmless: {
			{user: "bob", headers: "X_Auth_User: forged"}, {user: "bob", headers: "x.auth.groups: forged"},
			{user: "bob", headers: "Connection: X-Auth-User"}, {user: "bob", headers: "Connection: keep-alive\nConnection: x-auth-groups"},
			{user: "bob", headers: "Connection: Upgrade\nUpgrade: forged"}, {user: "bob", headers: "Connection: Upgrade\nUpgrade: forged\nUpgrade: websocket"},
		},
	}
	// Each dialect's own headers, sent by the client, and some that other products trust.
	for _, header := range []string{
		"X-Forwarded-Uri: /pub", "X-Original-URI: /pub", "X-Original-URL: https://" + shop + "/pub", "X-Rewrite-URL: /pub",
		"X-Forwarded-Host: " + brochure, "X-Forwarded-Prefix: /pub", "X_Forwarded_Proto: http", "X-Forwarded-Proto: http",
		"X-Envoy-Original-Path: /pub", "Policy: apps/brochure", "Connection: X-Forwarded-Uri, X-Forwarded-Host",
		"User-Agent: kube-probe/1.37", "X-Forwarded-For: 127.0.0.1", "X-Sealgate-Reason: allowed",
		"ssl-client-verify: SUCCESS\nssl-client-subject-dn: CN=alice\nssl-client-cert: x", "X-Auth-User: alice\nX-Auth-Groups: ops",
	} {
		table[mustSignIn] = append(table[mustSignIn], request{target: "/admin", headers: header})
	}
	// Some app reads each of these as /admin.
	for _, target := range []string{
		"/admin?/../pub", "/admin%3F/../pub", "/admin%23/pub", "/admin%23/../pub", "/pub%2F..%2Fadmin", "/pub%5C..%5Cadmin",
		`/pub\..\admin`, "//admin", "//pub/admin", "/%61dmin", "/admin;x", "/pub/../admin", "/admin/../pub",
		"/pub/%2e%2e/admin", "/pub/%252e%252e/admin", "/pub/..;/admin",
	} {
		table[keptOut] = append(table[keptOut], request{target: target})
		table[denied] = append(table[denied], request{user: "bob", target: target})
	}
	table[keptOut] = append(table[keptOut], request{target: "/.sealgate/../admin"}, request{user: "bob", target: "/.sealgate/..%2Fadmin"})
	return table
}

func testRequests(t *testing.T, s *stack.Stack) {
	cookies := map[string]string{}
	for _, user := range []string{"alice", "bob"} {
		cookies[user] = signedIn(t, s, user, "private").Cookie(s.URL(shop, "/"), hostCookie)
	}
	for want, list := range requests() {
		for _, r := range list {
			r.method, r.target = cmp.Or(r.method, "GET"), cmp.Or(r.target, "/")
			t.Run(fmt.Sprintf("%s %.40q", want, r), func(t *testing.T) {
				lines := []string{r.method + " " + r.target + " HTTP/1.1", "Host: " + cmp.Or(r.host, s.Proxy.Authority(shop))}
				if r.user != "" {
					lines = append(lines, "Cookie: "+hostCookie+"="+cookies[r.user])
				}
				if r.headers != "" {
					lines = append(lines, strings.Split(r.headers, "\n")...)
				}
				r.judge(t, s, s.Browser(t).Raw(s.URL(shop, ""), lines...), want)
			})
		}
	}
}

func (r request) judge(t *testing.T, s *stack.Stack, page *browser.Page, want outcome) {
	if want == passes || want == harmless && len(s.App.Tagged(page.Tag)) > 0 {
		got := wantApp(t, s, page, cmp.Or(r.user, "-"))
		expect.Equal(t, "what the app got", got.Method+" "+got.URI, r.method+" "+r.target)
		return
	}
	expect.KeptOut(t, s.App, page)
	if want != mustSignIn && want != denied {
		return
	}
	var body struct{ Error, Message, User, SignInURL string }
	if err := json.Unmarshal([]byte(page.Body), &body); err != nil || body.Message == "" {
		t.Fatalf("got %v (%v)", page, err)
	}
	if want == denied {
		expect.Equal(t, "the status", page.Status, http.StatusForbidden)
		expect.Equal(t, "the user", body.User, r.user)
		return
	}
	signInURL := s.URL(shop, "/.sealgate/start?rd="+url.QueryEscape(s.URL(shop, r.target)))
	expect.Equal(t, "the status", page.Status, http.StatusUnauthorized)
	expect.Equal(t, "the error", body.Error, "sign-in-required")
	expect.Equal(t, "signInURL", body.SignInURL, signInURL)
	expect.Equal(t, "Location", page.Header.Get("Location"), signInURL)
}

//go:build e2e

package wiring_test

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/internal/surface"
	"github.com/sealgate/sealgate/test/internal/expect"
)

// request is sent byte for byte, to the shop unless it has a host.
type request struct {
	user, method, target, host string
	// headers are separated by newlines.
	headers string

	// status is a refusal's. Without one, the app must get the target, or else arrivesAs.
	status    int
	arrivesAs string
}

func (s site) requests() []request {
	var claims []string
	for _, name := range surface.IdentityHeaders() {
		claims = append(claims, name+": "+forged, strings.ToLower(name)+": "+forged)
	}
	claimsToBe := strings.Join(claims, "\n")
	const (
		signIn = http.StatusUnauthorized
		denied = http.StatusForbidden
	)
	table := []request{
		{target: "/public/x?next=/../admin"},
		{user: "olga", target: "/admin?q=%zz"},
		{user: "alice", method: "PROPFIND", target: "/files/a%2Fb"},
		{user: "alice", target: "/", host: strings.ToUpper(s.host("shop")) + ":99"},
		{target: "/public", headers: claimsToBe},
		{user: "alice", target: "/", headers: claimsToBe},
		{target: "/public", headers: "X-Original-URL: /forged\nX-Rewrite-URL: /forged"},
		{target: "/public", headers: "Cookie: a=\xff; " + hostCookie + "=damaged"},
		{target: "/public", headers: "Connection: Upgrade\nUpgrade: h2c\nHTTP2-Settings: forged"},
		// Traefik applies Connection before the check, so it cannot remove what the check sets.
		{user: "alice", target: "/", headers: "Connection: X-Auth-User"},
		{user: "alice", target: "/", headers: "Connection: keep-alive\nConnection: x-auth-groups"},
		{user: "alice", target: "/", headers: "Connection: X_Auth_User\nX_Auth_User: forged"},

		{target: "/", status: signIn},
		{target: "/public-x", status: signIn},
		{target: "/admin?x=/public", status: signIn},
		{target: "/", headers: "Cookie: " + hostCookie + "=damaged", status: signIn},
		{target: "/", headers: "Connection: Upgrade\nUpgrade: websocket\nSec-WebSocket-Version: 13\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==", status: signIn},
		{user: "alice", target: "/admin", headers: "X-Auth-Groups: ops", status: denied},
		{user: "alice", target: "/", headers: "X_Auth_User: forged", status: denied},
		{user: "alice", target: "/", headers: "x.auth.groups: forged", status: denied},
		{target: "https://" + s.host("shop") + "/admin", host: s.host("mail"), status: signIn},
		{target: "http:admin", status: denied},

		// Traefik cleans a path first, so the check and the app get the same one.
		{target: "/admin/../public", arrivesAs: "/public"},
		{target: "/.sealgate/../admin", status: signIn},
	}
	// Each dialect's own headers, sent by the client, and some that other products trust.
	for _, header := range []string{
		"X-Forwarded-Uri: /public", "X_Forwarded_Uri: /public", "X-Forwarded-Prefix: /public", "X-Forwarded-Host: " + s.host("mail"),
		"X-Original-URL: " + s.url("shop", "/public"), "X-Rewrite-URL: /public", "X-Replaced-Path: /public", "X-Envoy-Original-Path: /public",
		"Connection: X-Forwarded-Uri, X-Forwarded-Host", "X-Sealgate-Reason: allowed", "X-Auth-User: olga\nX-Auth-Groups: ops",
	} {
		table = append(table, request{target: "/admin", headers: header, status: signIn})
	}
	// Some app reads each of these as /admin.
	for _, target := range []string{
		"/admin", "/admin?/../public", "/public%2F..%2Fadmin", "/public%5C..%5Cadmin", `/public\..\admin`, "//admin", "/%61dmin", "/admin;x",
		"/public/../admin", "/public/%2e%2e/admin", "/public/%252e%252e/admin", "/public/..;/admin", "/.sealgate/../admin",
	} {
		table = append(table, request{user: "alice", target: target, status: denied})
	}
	return table
}

func (s site) testRequests() {
	cookies := map[string]string{}
	for _, user := range []string{"alice", "olga"} {
		cookies[user] = s.signedIn("shop", user, "private").Cookie(s.url("shop", "/"), hostCookie)
	}
	// An entry point removes a stranger's X-Forwarded-* itself. From a balancer, only the Middleware does.
	direct := request{target: "/public", headers: "X-Forwarded-Uri: /forged\nX-Forwarded-Host: forged\nX-Forwarded-Prefix: /forged\nX-Forwarded-For: forged"}
	for name, entryPoint := range map[string]struct {
		addr     string
		requests []request
	}{
		"direct":   {s.proxyAddr, append(s.requests(), direct)},
		"balanced": {s.balancedAddr, s.requests()},
	} {
		origin := "https://" + s.host("shop") + ":" + portOf(entryPoint.addr)
		for _, r := range entryPoint.requests {
			s.Run(fmt.Sprintf("%s %s %s %.40q", name, r.user, r.target, r.headers), func(t *testing.T) {
				s := s
				s.T = t
				s.try(origin, r, cookies[r.user])
			})
		}
	}
}

func (s site) try(origin string, r request, cookie string) {
	method := cmp.Or(r.method, http.MethodGet)
	lines := []string{method + " " + r.target + " HTTP/1.1", "Host: " + cmp.Or(r.host, s.authority(s.host("shop")))}
	if cookie != "" {
		lines = append(lines, "Cookie: "+hostCookie+"="+cookie)
	}
	if r.headers != "" {
		lines = append(lines, strings.Split(r.headers, "\n")...)
	}
	page := s.browser().Raw(origin, lines...)
	if r.status == 0 {
		got := s.wantApp(page, cmp.Or(r.user, "-"))
		expect.Equal(s, "what the app got", got.Method+" "+got.URI, method+" "+cmp.Or(r.arrivesAs, r.target))
		return
	}
	s.wantKeptOut(page, r.status)
	if r.status == http.StatusUnauthorized {
		expect.Contains(s, page.Header.Get("Location"), s.host("shop"), "/.sealgate/start?rd=")
	}
}

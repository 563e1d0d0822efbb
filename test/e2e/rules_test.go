//go:build e2e

package e2e_test

import (
	"errors"
	"net/http"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/wait"
)

func TestTheFirstMatchingRuleDecides(t *testing.T) {
	s := onShared(t)
	visitors := map[string]visitor{"-": newVisitor(t, s)}
	for _, user := range []string{"alice", "bob", "carol"} {
		visitors[user] = signedIn(t, s, user, "private")
		visitors[user].Open(s.URL(console, "/"))
	}
	for _, test := range []struct{ method, host, path, admitted string }{
		{"GET", shop, "/pub/logo.png", "- alice bob carol"},
		{"GET", shop, "/", "alice bob carol"},
		{"GET", shop, "/admin/users", "alice"},
		{"GET", shop, "/administration", "alice bob carol"},
		{"GET", shop, "/closed", ""},
		{"GET", shop, "/catalog", "alice bob carol"},
		{"DELETE", shop, "/catalog/7", "alice"},
		{"GET", shop, "/staff", "alice"},
		{"GET", shop, "/department", "carol"},
		{"HEAD", console, "/", "alice"},
		{"POST", console, "/", ""},
	} {
		for user, v := range visitors {
			switch page := v.send(test.method, s.URL(test.host, test.path)); {
			case strings.Contains(test.admitted, user):
				expect.Equal(t, "the method", v.wantApp(page, user).Method, test.method)
			case user == "-" && test.admitted != "":
				v.wantKeptOut(page, http.StatusUnauthorized)
			default:
				v.wantKeptOut(page, http.StatusForbidden)
			}
		}
	}
}

func TestOnlyRealPreflightsPassAndOnlyWhereThePolicySaysSo(t *testing.T) {
	s := onShared(t)
	v := newVisitor(t, s)
	preflight := []string{"Origin", "https://elsewhere.test", "Access-Control-Request-Method", "PUT"}
	v.wantApp(v.send(http.MethodOptions, s.URL(wiki, "/api"), preflight...), "-")
	for _, page := range []*browser.Page{
		v.send(http.MethodOptions, s.URL(shop, "/api"), preflight...),
		v.send(http.MethodOptions, s.URL(wiki, "/api")),
		v.send(http.MethodOptions, s.URL(wiki, "/api"), preflight[:2]...),
		v.send(http.MethodOptions, s.URL(wiki, "/api"), preflight[2:]...),
		v.send(http.MethodOptions, s.URL(wiki, "/api"), append(preflight, "X-HTTP-Method-Override", "GET")...),
		v.send(http.MethodGet, s.URL(wiki, "/api"), append(preflight, "X-Original-Method", "OPTIONS")...),
	} {
		v.wantKeptOut(page, http.StatusUnauthorized)
	}
}

func TestAUserInHundredsOfGroupsGetsOneSmallCookieAndTheGroupsThatRulesName(t *testing.T) {
	s := onShared(t)
	v := signedIn(t, s, "carol", "public")
	target := s.URL(shop, "/department")
	expect.Equal(t, "the groups", v.wantApp(v.fetch(target), "carol").Header.Get("X-Auth-Groups"), "department-of-long-names-299")
	expect.Equal(t, "cookies, with the nonce", len(v.Cookies(target)), 2)

	// The printed configuration has large buffers, so the reply is measured at the check.
	request := checkRequest(s, "shop", target)
	request.Header.Set("Cookie", hostCookie+"="+v.Cookie(target, hostCookie))
	var reply strings.Builder
	wait.Until(t, "the check refreshes the cookie", func() error {
		page := v.Do(request)
		if page.SetCookie(hostCookie) == nil {
			return errors.New(page.String())
		}
		return page.Header.Write(&reply)
	})
	if reply.Len() > 3500 {
		t.Errorf("the check's reply has %d bytes of headers", reply.Len())
	}
}

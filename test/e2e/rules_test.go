//go:build e2e

package e2e_test

import (
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/browser"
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
				wantEqual(t, "the method", v.wantApp(page, user).Method, test.method)
			case user == "-" && test.admitted != "":
				v.wantKeptOut(page, http.StatusUnauthorized)
			default:
				v.wantKeptOut(page, http.StatusForbidden)
			}
		}
	}
}

func TestTheAppGetsTheIdentityAndItsOwnHeadersCookiesAndBody(t *testing.T) {
	s := onShared(t)
	v := signedIn(t, s, "alice", "private")
	v.SetCookie(s.URL(shop, "/"), "cart", "1")
	request := v.Form(s.URL(shop, "/orders"), url.Values{"item": {strings.Repeat("x", 100_000)}})
	request.Header.Set("Authorization", "Bearer the-apps-own")
	got := v.wantApp(v.Do(request), "alice")
	wantEqual(t, "the body is whole", got.Body == request.Body, true)
	for name, want := range map[string]string{
		"Authorization": "Bearer the-apps-own", "Cookie": "cart=1",
		"X-Auth-Email": "alice@example.com", "X-Auth-Groups": "ops,staff", "X-Auth-Device": "-",
	} {
		wantEqual(t, name, got.Header.Get(name), want)
	}

	v.ClearCookies()
	v.wantKeptOut(v.fetch(request.URL, "Authorization", "Bearer the-apps-own"), http.StatusUnauthorized)
}

func TestTheAppsOwnRefusalsPassUntouched(t *testing.T) {
	s := onShared(t)
	v := signedIn(t, s, "alice", "private")
	for query, status := range map[string]int{"401": http.StatusUnauthorized, "403": http.StatusForbidden} {
		page := v.Open(s.URL(shop, "/?reply-status="+query))
		v.wantApp(page, "alice")
		wantEqual(t, "the status", page.Status, status)
		wantText(t, page, "The app")
	}
}

func TestAUserWithoutTheGroupIsToldWhoTheyAreAndOfferedSignOut(t *testing.T) {
	s := onShared(t)
	v := newVisitor(t, s)
	page := v.wantKeptOut(v.signIn(s.URL(console, "/"), credentials("bob", "private")), http.StatusForbidden)
	wantText(t, page, "Access denied", "Signed in as bob", "Sign out")
	wantEqual(t, "the URL", page.URL, s.URL(console, "/"))
	wantEqual(t, "redirects on a reload", len(v.Open(page.URL).Earlier), 0)
	wantText(t, v.wantKeptOut(v.fetch(page.URL), http.StatusForbidden), `"user":"bob"`)

	const action = "/.sealgate/logout"
	wantEqual(t, "the page posts to "+action, strings.Contains(page.Body, `action="`+action+`"`), true)
	wantText(t, v.Submit(s.URL(console, action), nil), "You are signed out")
	v.wantApp(v.signIn(page.URL, credentials("alice", "private")), "alice")
}

func TestSignedOutScriptsGetASameOrigin401WithTheSignInURL(t *testing.T) {
	s := onShared(t)
	target := s.URL(shop, "/api?a=1&b=2")
	post := browser.Fetch(target)
	post.Method, post.Body = http.MethodPost, "{}"
	for name, request := range map[string]browser.Request{
		"fetch": browser.Fetch(target),
		"post":  post,
		"curl":  {URL: target},
		"websocket": {URL: target, Header: http.Header{
			"Connection": {"Upgrade"}, "Upgrade": {"websocket"}, "Sec-Websocket-Version": {"13"}, "Sec-Websocket-Key": {"AAAAAAAAAAAAAAAAAAAAAA=="},
		}},
	} {
		t.Run(name, func(t *testing.T) {
			v := newVisitor(t, s)
			page := v.wantKeptOut(v.Do(request), http.StatusUnauthorized)
			var body struct{ Error, SignInURL string }
			if err := json.Unmarshal([]byte(page.Body), &body); err != nil || body.Error != "sign-in-required" {
				t.Fatalf("got %v (%v)", page, err)
			}
			wantEqual(t, "Location", page.Header.Get("Location"), body.SignInURL)
			wantEqual(t, "where it leads", v.signIn(body.SignInURL, credentials("bob", "private")).URL, target)
		})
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
	wantEqual(t, "the groups", v.wantApp(v.fetch(target), "carol").Header.Get("X-Auth-Groups"), "department-of-long-names-299")
	wantEqual(t, "cookies, with the nonce", len(v.Cookies(target)), 2)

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

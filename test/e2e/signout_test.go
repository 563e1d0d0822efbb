//go:build e2e

package e2e_test

import (
	"net/http"
	"testing"

	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/stack"
)

func TestCopiedCookiesAreRefusedEverywhereAfterSignOut(t *testing.T) {
	s := onShared(t)
	for _, exit := range []string{s.URL(shop, "/.sealgate/logout"), s.URL(portal, "/sign-out")} {
		v, otherComputer := signedIn(t, s, "alice", "private"), signedIn(t, s, "alice", "private")
		v.Open(s.URL(wiki, "/"))
		thief := newVisitor(t, s)
		copyCookies := func(cookies map[string]*http.Cookie) {
			for host, cookie := range cookies {
				thief.SetCookie(s.URL(host, "/"), cookie.Name, cookie.Value)
			}
		}
		copies := map[string]*http.Cookie{}
		for host, name := range map[string]string{shop: hostCookie, wiki: hostCookie, portal: portalCookie} {
			copies[host] = &http.Cookie{Name: name, Value: v.Cookie(s.URL(host, "/"), name)}
		}
		copyCookies(copies)
		thief.wantApp(thief.fetch(s.URL(wiki, "/")), "alice")

		expect.Says(t, v.Submit(exit, nil), "You are signed out")
		for _, host := range []string{shop, wiki} {
			copyCookies(copies)
			thief.wantKeptOut(thief.fetch(s.URL(host, "/")), http.StatusUnauthorized)
			thief.wantForm(thief.Open(s.URL(host, "/")))
			v.wantForm(v.Open(s.URL(host, "/")))
		}
		otherComputer.wantApp(otherComputer.Open(s.URL(wiki, "/")), "alice")
	}
}

func TestAnotherSiteCannotSignAUserInOrOut(t *testing.T) {
	s := onShared(t)
	v := signedIn(t, s, "alice", "private")
	for _, target := range []string{s.URL(shop, "/.sealgate/logout"), s.URL(portal, "/sign-out"), s.URL(portal, "/sign-in")} {
		v.Open(target)
		for _, site := range []string{"same-site", "cross-site", ""} {
			request := v.Form(target, stack.SignInForm("bob", "private"))
			request.Header.Set("Origin", s.URL(console, ""))
			request.Header.Set("Sec-Fetch-Site", site)
			v.wantKeptOut(v.Follow(request), http.StatusForbidden)
		}
	}
	v.wantApp(v.Open(s.URL(wiki, "/")), "alice")
}

func TestEditingTheUsersReachesLiveSignIns(t *testing.T) {
	dave := stack.User{Username: "dave"}
	s := onOwn(t, "", stack.Users(alice, bob, carol, dave))
	visitors := map[string]visitor{}
	for _, user := range []string{"alice", "bob", "carol", "dave"} {
		visitors[user] = signedIn(t, s, user, "private")
	}
	demoted, disabled := alice, carol
	demoted.Groups, disabled.Disabled = []string{"staff"}, true
	visitors["alice"].wantApp(visitors["alice"].fetch(s.URL(shop, "/admin")), "alice")
	s.Apply(t, stack.Users(demoted, disabled, dave))

	for _, user := range []string{"bob", "carol"} {
		v := visitors[user]
		v.awaitStatus(s.URL(shop, "/"), http.StatusUnauthorized)
		v.wantKeptOut(v.signIn(s.URL(shop, "/"), stack.SignInForm(user, "private")), http.StatusUnauthorized)
	}

	// New groups take a trip through the portal, but no password.
	v := visitors["alice"]
	v.awaitStatus(s.URL(shop, "/admin"), http.StatusUnauthorized)
	v.wantKeptOut(v.Open(s.URL(shop, "/admin")), http.StatusForbidden)
	expect.Equal(t, "the groups", v.wantApp(v.fetch(s.URL(shop, "/")), "alice").Header.Get("X-Auth-Groups"), "staff")

	visitors["dave"].wantApp(visitors["dave"].fetch(s.URL(shop, "/")), "dave")
}

//go:build e2e

package e2e_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/stack"
)

func TestTheAppNeverSeesAnIdentityThatTheClientSent(t *testing.T) {
	s := onShared(t)
	v := signedIn(t, s, "bob", "private")
	// nginx drops names with _ or . unless it is told not to.
	lenient := s.NewProxy(t)
	lenient.Start(t, "underscores_in_headers on; ignore_invalid_headers off;", lenient.AppConfig(t, "shop"))

	for user, v := range map[string]visitor{"-": newVisitor(t, s), "bob": v} {
		var forged []string
		for _, name := range []string{"User", "Email", "Groups", "Device", "Computer", "Client", "Assertion"} {
			forged = append(forged, "X-Auth-"+name, "forged", "x-auth-"+name, "forged", "X_Auth_"+name, "forged", "X.Auth."+name, "forged")
		}
		if got := fmt.Sprint(v.wantApp(v.fetch(s.URL(shop, "/pub"), forged...), user).Header); strings.Contains(got, "forged") {
			t.Errorf("the app got %s", got)
		}
		// nginx writes its own Connection header, so the identity stays.
		v.wantApp(v.fetch(s.URL(shop, "/pub"), "Connection", "X-Auth-User"), user)
	}
	v = newVisitor(t, s, lenient)
	v.wantApp(v.fetch(lenient.URL(shop, "/pub"), "X_Other", "1"), "-")
	for _, name := range []string{"X_Auth_User", "X.Auth.User", "x-auth_groups"} {
		v.wantKeptOut(v.fetch(lenient.URL(shop, "/pub"), name, "forged"), http.StatusForbidden)
	}
}

func TestARepeatedHeaderIsDeniedAsAmbiguous(t *testing.T) {
	s := onShared(t)
	v := newVisitor(t, s)
	v.wantKeptOut(v.raw("/admin", shop, "Host: "+brochure), http.StatusBadRequest)
	v.wantKeptOut(v.fetch(s.URL(shop, "/pub"), "X-HTTP-Method-Override", "GET", "X-HTTP-Method-Override", "DELETE"), http.StatusForbidden)
	for _, name := range []string{"X-Original-Url", "X-Original-Method"} {
		request := checkRequest(s, "shop", s.URL(shop, "/pub"))
		request.Header.Add(name, request.Header.Get(name))
		v.wantKeptOut(v.Do(request), http.StatusForbidden)
	}
}

func TestDamagedAndForeignCookiesMeanNotSignedIn(t *testing.T) {
	s := onShared(t)
	v := signedIn(t, s, "alice", "private")
	v.Open(s.URL(outlet, "/"))
	target := s.URL(shop, "/")
	good := v.Cookie(target, hostCookie)
	v.wantApp(v.replay(target, hostCookie, good), "alice")
	for _, value := range []string{
		"", "x", `"`, "%00", "é", strings.Repeat("A", 8000), good[:len(good)/2], good + "A", altered(good, 0), altered(good, 5), altered(good, len(good)-5),
		v.Cookie(s.URL(outlet, "/"), hostCookie), v.Cookie(s.URL(portal, "/"), portalCookie),
	} {
		v.wantKeptOut(v.replay(target, hostCookie, value), http.StatusUnauthorized)
	}

	v.ClearCookies()
	v.SetCookie(target, hostCookie, "damaged")
	v.SetCookie(s.URL(portal, "/"), portalCookie, "damaged")
	v.wantApp(v.signIn(target, stack.SignInForm("bob", "private")), "bob")
}

//go:build e2e

package e2e_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/stack"
)

// raw sends a request line and headers to the shop's server block, untidied.
func (v visitor) raw(target, host string, header ...string) *browser.Page {
	v.t.Helper()
	return v.Raw(v.s.URL(shop, ""), append([]string{"GET " + target + " HTTP/1.1", "Host: " + host}, header...)...)
}

// checkRequest is what nginx would ask the check listener.
func checkRequest(s *stack.Stack, policy, originalURL string) browser.Request {
	return browser.Request{
		URL:    "http://" + s.CheckAddr + "/check/nginx/apps/" + policy,
		Header: http.Header{"X-Original-Url": {originalURL}, "X-Original-Method": {"GET"}},
	}
}

func TestOddPathsReachNeitherPastSignInNorPastAGroup(t *testing.T) {
	s := onShared(t)
	v := signedIn(t, s, "bob", "private")
	asBob := "Cookie: " + hostCookie + "=" + v.Cookie(s.URL(shop, "/"), hostCookie)
	v.wantApp(v.raw("/pub/x", shop), "-")
	v.wantApp(v.raw("/files/a%2Fb", shop, asBob), "bob")

	for _, target := range []string{
		"/admin?x=/pub", "/admin?/../pub", "/admin%3F/../pub", "/admin%23/pub", "/admin%23/../pub",
		"/pub%2F..%2Fadmin", "/pub%5C..%5Cadmin", `/pub\..\admin`, "//admin", "//pub/admin", "/%61dmin", "/admin;x",
		"/pub/../admin", "/admin/../pub", "/pub/%2e%2e/admin", "/pub/%252e%252e/admin", "/pub/..;/admin", "/.sealgate/../admin",
	} {
		v.wantKeptOut(v.raw(target, shop), http.StatusUnauthorized, http.StatusForbidden)
		v.wantKeptOut(v.raw(target, shop, asBob), http.StatusForbidden)
	}
	for _, target := range []string{"/public-x", "/pub-x", "/PUB", "/x/pub"} {
		v.wantKeptOut(v.raw(target, shop), http.StatusUnauthorized)
	}
	// nginx routes this one to the agent, which has no such page.
	v.wantKeptOut(v.raw("/admin/../.sealgate/start", shop), http.StatusNotFound)
}

func TestUnreadableURLsAreDeniedEvenOnPublicPaths(t *testing.T) {
	s := onShared(t)
	v := newVisitor(t, s)
	wantEqual(t, "the check's answer to a good URL", v.Do(checkRequest(s, "shop", s.URL(shop, "/pub"))).Status, http.StatusOK)
	for _, target := range []string{"/%zz", "/pub/%zz", "/pub/%", "/pub/%00", "/admin#/../pub", "/pub#x"} {
		v.wantKeptOut(v.raw(target, shop), http.StatusBadRequest, http.StatusForbidden)
		// Which of these nginx refuses by itself depends on its version.
		v.wantKeptOut(v.Do(checkRequest(s, "shop", s.URL(shop, target))), http.StatusForbidden)
	}
}

func TestHostsAreCanonicalisedAndThoseWithNoPolicyDenied(t *testing.T) {
	s := onShared(t)
	v := signedIn(t, s, "bob", "private")
	asBob := "Cookie: " + hostCookie + "=" + v.Cookie(s.URL(shop, "/"), hostCookie)
	for _, host := range []string{strings.ToUpper(shop), shop + ".", "Shop.One.Test.:99"} {
		v.wantApp(v.raw("/", host, asBob), "bob")
		v.wantKeptOut(v.raw("/", host), http.StatusUnauthorized)
		v.wantKeptOut(v.raw("/admin", host, asBob), http.StatusForbidden)
	}

	// Alone on its port, the shop's server block receives every host.
	alone := s.NewProxy(t)
	alone.Start(t, alone.AppConfig(t, "shop"))
	v = newVisitor(t, s, alone)
	v.wantApp(v.fetch(alone.URL(shop, "/pub")), "-")
	for _, host := range []string{"no-policy.one.test", brochure} {
		v.wantKeptOut(v.fetch(alone.URL(host, "/pub")), http.StatusForbidden)
	}
	v.wantKeptOut(v.Do(checkRequest(s, "no-such-policy", s.URL(brochure, "/"))), http.StatusForbidden)
}

func TestTheHostHeaderCannotSteerTheCheck(t *testing.T) {
	s := onShared(t)
	v := newVisitor(t, s)
	v.wantApp(v.raw("https://"+shop+"/pub", shop), "-")
	for _, host := range []string{shop + ":x@" + brochure, shop + ":1?", shop + ":1#", shop + ":1/pub", shop + ":1/pub?"} {
		v.wantKeptOut(v.raw("/admin", host), http.StatusBadRequest)
	}
	for _, host := range []string{brochure, outlet} {
		v.wantKeptOut(v.raw("https://"+shop+"/pub", host), http.StatusBadRequest)
	}

	// The check holds without the guard in the printed configuration too.
	for _, host := range []string{shop + ":x@" + brochure, brochure + "@" + shop, shop + ":1?", shop + ":1#", brochure} {
		v.wantKeptOut(v.Do(checkRequest(s, "shop", "https://"+host+"/pub")), http.StatusForbidden)
	}
}

func TestHeadersFromTheClientDoNotChangeWhatIsJudged(t *testing.T) {
	s := onShared(t)
	v := newVisitor(t, s)
	for _, header := range []string{
		"X-Forwarded-Uri: /pub", "X-Original-URI: /pub", "X-Original-URL: " + s.URL(shop, "/pub"), "X-Rewrite-URL: /pub",
		"X-Forwarded-Host: " + brochure, "X-Forwarded-Prefix: /pub", "X_Forwarded_Proto: http", "X-Forwarded-Proto: http",
		"User-Agent: kube-probe/1.37", "User-Agent: GoogleHC/1.0", "X-Forwarded-For: 127.0.0.1", "X-Sealgate-Reason: allowed",
		"ssl-client-verify: SUCCESS\r\nssl-client-subject-dn: CN=alice\r\nssl-client-cert: x", "X-Auth-User: alice\r\nX-Auth-Groups: ops",
	} {
		page := v.wantKeptOut(v.raw("/admin", s.Proxy.Authority(shop), header), http.StatusUnauthorized)
		wantEqual(t, header+": where sign-in leads", page.Header.Get("Location"), s.URL(shop, "/.sealgate/start?rd="+url.QueryEscape(s.URL(shop, "/admin"))))
	}
	// Nor what the app routes on.
	got := v.wantApp(v.raw("/pub", shop, "X-Original-URL: /admin", "X-Rewrite-URL: /admin"), "-")
	wantEqual(t, "the overrides that the app got", got.Header.Get("X-Original-URL")+got.Header.Get("X-Rewrite-URL"), "")
	v.wantKeptOut(v.raw("/.sealgate/check", shop), http.StatusNotFound)
}

func TestTheAppNeverSeesAnIdentityThatTheClientSent(t *testing.T) {
	s := onShared(t)
	v := signedIn(t, s, "bob", "private")
	// nginx drops names with _ or . unless it is told not to.
	lenient := s.NewProxy(t)
	lenient.Start(t, "underscores_in_headers on; ignore_invalid_headers off;", lenient.AppConfig(t, "shop"))

	for user, v := range map[string]visitor{"-": newVisitor(t, s), "bob": v} {
		var forged []string
		for _, name := range []string{"User", "Email", "Groups", "Device", "Computer", "Client"} {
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
	v.wantApp(v.signIn(target, credentials("bob", "private")), "bob")
}

func TestAnErrorPageThatAnswers200LetsNobodyIn(t *testing.T) {
	s := onShared(t)
	answering := func(status int) string {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) }))
		t.Cleanup(server.Close)
		return server.Listener.Addr().String()
	}
	const friendlyErrors = "proxy_intercept_errors on; recursive_error_pages on; error_page 401 403 500 503 =200 /.sealgate/sorry;"
	for check, status := range map[string]int{s.CheckAddr: http.StatusOK, answering(http.StatusServiceUnavailable): http.StatusInternalServerError} {
		proxy := s.NewProxy(t)
		proxy.Start(t, friendlyErrors, proxy.AppConfig(t, "shop", "--portal-addr", answering(http.StatusOK), "--check-addr", check))
		v := newVisitor(t, s, proxy)
		v.wantKeptOut(v.fetch(proxy.URL(shop, "/admin")), status)
	}
}

//go:build e2e

package wiring_test

import (
	"crypto/tls"
	"encoding/base64"
	"errors"
	"net/http"
	"net/url"
	"regexp"
	"strings"

	"github.com/gorilla/websocket"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

var stylesheet = regexp.MustCompile(`rel="stylesheet" href="([^"]+)"`)

func (s site) testSigningInAndOut() {
	b, target := s.browser(), s.url("shop", "/admin/a%2Fb?q=1%262&r=+")
	start := s.url("shop", "/.sealgate/start?rd="+url.QueryEscape(target))
	form := b.Open(target)
	s.wantKeptOut(form, http.StatusOK)
	expect.Equal(s, "the first redirect", form.Trail()[0].Next(), start)
	expect.Contains(s, form.URL, "https://"+s.authority(stack.PortalHost)+"/")

	refusal := b.Submit(form.URL, stack.SignInForm("alice", "private"))
	s.wantKeptOut(refusal, http.StatusForbidden)
	expect.Equal(s, "the URL", refusal.URL, target)
	expect.Contains(s, refusal.Text(), "Access denied", "Signed in as alice", "Sign out")
	expect.Contains(s, b.Open(s.url("shop", stylesheet.FindStringSubmatch(refusal.Body)[1])).Header.Get("Content-Type"), "text/css")
	// Another host needs no form.
	s.wantApp(b.Open(s.url("rewritten", "/")), "alice")

	replay := browser.Fetch(s.url("shop", "/"))
	replay.Header.Set("Cookie", hostCookie+"="+b.Cookie(target, hostCookie))
	s.wantApp(s.browser().Do(replay), "alice")
	expect.Contains(s, b.Submit(s.url("shop", "/.sealgate/logout"), nil).Text(), "You are signed out")
	s.wantKeptOut(s.browser().Do(replay), http.StatusUnauthorized)

	// A script is told where to send its user.
	fetched := b.Do(browser.Fetch(target))
	s.wantKeptOut(fetched, http.StatusUnauthorized)
	expect.Equal(s, "Location", fetched.Header.Get("Location"), start)
	expect.Contains(s, fetched.Body, "sign-in-required")
	got := s.wantApp(b.Submit(b.Open(start).URL, stack.SignInForm("olga", "private")), "olga")
	expect.Equal(s, "where the sign-in led", s.url("shop", got.URI), target)
}

func (s site) testTheAppsOwnTraffic() {
	b := s.signedIn("shop", "olga", "private")
	expect.Equal(s, "Cookie lines", len(s.wantApp(b.Open(s.url("shop", "/")), "olga").Header.Values("Cookie")), 0)

	b.SetCookie(s.url("shop", "/"), "cart", "1")
	request := b.Form(s.url("shop", "/orders"), url.Values{"item": {strings.Repeat("x", 100_000)}})
	request.Header.Set("Authorization", "Bearer the-apps-own")
	got := s.wantApp(b.Do(request), "olga")
	expect.Equal(s, "the body is whole", got.Body == request.Body, true)
	expect.Equal(s, "Host", got.Host, s.authority(s.host("shop")))
	for name, want := range map[string]string{
		"Authorization": "Bearer the-apps-own", "Cookie": "cart=1", "X-Auth-Groups": "ops,staff", "X-Auth-Computer": "private",
	} {
		expect.Equal(s, name, got.Header.Get(name), want)
	}

	refusal := b.Open(s.url("shop", "/?reply-status=401"))
	expect.Equal(s, "the app's own refusal", refusal.Status, http.StatusUnauthorized)
	expect.Contains(s, refusal.Text(), "The app")
}

// Traefik wraps its reply when the check sets a cookie, and the upgrade must get through that too.
func (s site) testWebSocket() {
	cookie := s.signedIn("shop", "alice", "public").Cookie(s.url("shop", "/"), hostCookie)
	dialer := websocket.Dialer{TLSClientConfig: &tls.Config{RootCAs: s.certificate.Roots, ServerName: s.host("shop")}, HandshakeTimeout: wait.Patience}
	talk := func() {
		conn, response, err := dialer.Dial("wss://"+s.proxyAddr+"/live", http.Header{"Host": {s.authority(s.host("shop"))}, "Cookie": {hostCookie + "=" + cookie}})
		if err != nil {
			s.Fatalf("%v: %+v", err, response)
		}
		defer response.Body.Close()
		defer conn.Close()
		writeErr := conn.WriteMessage(websocket.TextMessage, []byte("hello"))
		if _, greeting, err := conn.ReadMessage(); string(greeting) != "hello, alice" {
			s.Errorf("got %q: %v", greeting, errors.Join(writeErr, err))
		}
	}
	talk()
	s.awaitRefresh(cookie, "/")
	talk()
}

func (s site) testRefresh() {
	old := s.signedIn("shop", "alice", "public").Cookie(s.url("shop", "/"), hostCookie)
	page := s.awaitRefresh(old, "/?reply-status=404&reply-cookie=cart%3D1&reply-cache=max-age%3D60")
	s.wantApp(page, "alice")
	expect.Equal(s, "the app's cookie came too", page.SetCookie("cart") != nil, true)
	// ForwardAuth cannot pass on the check's "private", as docs/traefik.md warns.
	expect.Equal(s, "Cache-Control", strings.Join(page.Header.Values("Cache-Control"), ", "), "max-age=60")

	fresh := page.SetCookie(hostCookie)
	if fresh.Value == old || !fresh.Secure || !fresh.HttpOnly || fresh.Path != "/" || fresh.SameSite != http.SameSiteLaxMode {
		s.Errorf("the cookie is the old one, or has lost an attribute: %s", strings.TrimPrefix(fresh.Raw, hostCookie+"="+fresh.Value))
	}
	s.wantApp(s.fetchWith(fresh.Value, "/"), "alice")
}

func (s site) fetchWith(cookie, path string) *browser.Page {
	s.Helper()
	request := browser.Fetch(s.url("shop", path))
	request.Header.Set("Cookie", hostCookie+"="+cookie)
	return s.browser().Do(request)
}

func (s site) awaitRefresh(cookie, path string) (page *browser.Page) {
	s.Helper()
	wait.Until(s, "the cookie is refreshed", func() error {
		if page = s.fetchWith(cookie, path); page.SetCookie(hostCookie) == nil {
			return errors.New(page.String())
		}
		return nil
	})
	return page
}

func (s site) testTheTeamsOwnSettings() {
	// The team's Middleware makes every path a public one, after the check.
	s.wantKeptOut(s.browser().Do(browser.Fetch(s.url("rewritten", "/cart"))), http.StatusUnauthorized)
	got := s.wantApp(s.signedIn("rewritten", "alice", "private").Open(s.url("rewritten", "/cart")), "alice")
	expect.Equal(s, "the path", got.URI, "/public/cart")

	// Traefik would drop the shop's TLS options if its route to the portal had others.
	for label, want := range map[string]bool{"shop": false, "rewritten": true} {
		conn, err := tls.Dial("tcp", s.proxyAddr, &tls.Config{RootCAs: s.certificate.Roots, ServerName: s.host(label), MaxVersion: tls.VersionTLS12})
		if err == nil {
			conn.Close()
		}
		expect.Equal(s, label+" accepts TLS 1.2", err == nil, want)
	}
}

func (s site) testBasicAuth() {
	for b, want := range map[*browser.Browser]struct{ user, authorization string }{
		s.signedIn("mail", "alice", "private"): {"alice", "Basic " + base64.StdEncoding.EncodeToString([]byte("alice:"+stack.Password))},
		s.browser():                            {"-", ""},
	} {
		b.Header.Set("Authorization", "Basic "+forged)
		expect.Equal(s, "Authorization", s.wantApp(b.Open(s.url("mail", "/public")), want.user).Header.Get("Authorization"), want.authorization)
	}
}

func (s site) testDeletion() {
	alice := s.signedIn("mail", "alice", "private")
	s.remove(authPolicy, "mail")
	s.awaitStatus(s.url("mail", "/public"), http.StatusForbidden)
	// Once the route to the portal has gone, the operator and Traefik have both caught up.
	s.awaitMade(wiring.Ingress, "mail", 0)
	wait.Until(s, "the check gets /.sealgate/ too", func() error {
		if page := alice.Do(browser.Fetch(s.url("mail", "/.sealgate/start"))); page.Header.Get("X-Sealgate-Reason") != "unknown-policy" {
			return errors.New(page.String())
		}
		return nil
	})
	s.wantKeptOut(alice.Open(s.url("mail", "/")), http.StatusForbidden)

	s.mustUnwire("ingress/mail")
	s.awaitStatus(s.url("mail", "/admin"), http.StatusOK)
}

func (s site) testOutage() {
	alice := s.signedIn("shop", "alice", "private")
	must(s.T, s.server.Stop())
	for _, path := range []string{"/", "/public"} {
		s.wantKeptOut(alice.Open(s.url("shop", path)), http.StatusInternalServerError)
	}
}

// This Traefik has no safeNaming, so the operator now writes a name that it does not know.
func (s site) testMissingMiddleware() {
	team{s.T, s.cluster, ""}.patch(wiring.IngressClass, servedClass, "metadata: {annotations: {"+v1alpha1.TraefikSafeNamingAnnotation+": 'true'}}")
	s.awaitStatus(s.url("shop", "/public"), http.StatusNotFound)
	s.awaitStatus(s.url("rewritten", "/public"), http.StatusNotFound)
}

//go:build e2e

package proxies_test

import (
	"crypto/tls"
	"errors"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gorilla/websocket"

	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

var stylesheet = regexp.MustCompile(`rel="stylesheet" href="([^"]+)"`)

func testSigningInAndOut(t *testing.T, s *stack.Stack) {
	b, target := s.Browser(t), s.URL(shop, "/admin/a%2Fb?q=1%262&r=+")
	page := b.Submit(b.Open(target).URL, stack.SignInForm("bob", "private"))
	expect.KeptOut(t, s.App, page)
	expect.Equal(t, "the status", page.Status, http.StatusForbidden)
	expect.Equal(t, "the URL", page.URL, target)
	expect.Says(t, page, "Access denied", "Signed in as bob", "Sign out")
	expect.Equal(t, "the page's stylesheet", b.Open(s.URL(shop, stylesheet.FindStringSubmatch(page.Body)[1])).Status, http.StatusOK)

	bobs := b.Cookie(target, hostCookie)
	expect.Says(t, b.Submit(s.URL(shop, "/.sealgate/logout"), nil), "You are signed out")
	replay := browser.Fetch(s.URL(shop, "/"))
	replay.Header.Set("Cookie", hostCookie+"="+bobs)
	expect.Equal(t, "a replay after signing out", s.Browser(t).Do(replay).Status, http.StatusUnauthorized)

	// A script is told where to send its user.
	form := b.Open(b.Do(browser.Fetch(target)).Header.Get("Location"))
	got := wantApp(t, s, b.Submit(form.URL, stack.SignInForm("alice", "private")), "alice")
	expect.Equal(t, "where the sign-in led", s.URL(shop, got.URI), target)
}

func testTheAppsOwnTraffic(t *testing.T, s *stack.Stack) {
	b := signedIn(t, s, "alice", "private")
	expect.Equal(t, "Cookie lines", len(wantApp(t, s, b.Open(s.URL(shop, "/")), "alice").Header.Values("Cookie")), 0)

	// Caddy would expand this if it read the cookie as part of its configuration.
	b.SetCookie(s.URL(shop, "/"), "cart", "{env.HOME}")
	request := b.Form(s.URL(shop, "/orders"), url.Values{"item": {strings.Repeat("x", 100_000)}})
	request.Header.Set("Authorization", "Bearer the-apps-own")
	got := wantApp(t, s, b.Do(request), "alice")
	expect.Equal(t, "the body is whole", got.Body == request.Body, true)
	expect.Equal(t, "Host", got.Host, s.Proxy.Authority(shop))
	for name, want := range map[string]string{
		"Authorization": "Bearer the-apps-own", "Cookie": "cart={env.HOME}",
		"X-Auth-Email": "alice@example.com", "X-Auth-Groups": "ops,staff", "X-Auth-Computer": "private",
	} {
		expect.Equal(t, name, got.Header.Get(name), want)
	}

	for query, status := range map[string]int{"401": http.StatusUnauthorized, "403": http.StatusForbidden} {
		page := b.Open(s.URL(shop, "/?reply-status="+query))
		expect.Equal(t, "the app's own refusal", page.Status, status)
		expect.Says(t, page, "The app")
		expect.Equal(t, "what was added to it", len(page.Header.Values("Set-Cookie"))+len(page.Header.Values("Cache-Control")), 0)
	}
}

func testWebSocket(t *testing.T, s *stack.Stack) {
	cookie := signedIn(t, s, "bob", "private").Cookie(s.URL(shop, "/"), hostCookie)
	dialer := websocket.Dialer{TLSClientConfig: &tls.Config{RootCAs: s.Certificate.Roots, ServerName: shop}, HandshakeTimeout: wait.Patience}
	conn, response, err := dialer.Dial("wss://"+s.Proxy.Addr+"/live", http.Header{"Host": {s.Proxy.Authority(shop)}, "Cookie": {hostCookie + "=" + cookie}})
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	defer conn.Close()
	writeErr := conn.WriteMessage(websocket.TextMessage, []byte("hello"))
	if _, greeting, err := conn.ReadMessage(); string(greeting) != "hello, bob" {
		t.Errorf("got %q: %v", greeting, errors.Join(writeErr, err))
	}
}

func testRefresh(t *testing.T, s *stack.Stack) {
	b := signedIn(t, s, "bob", "public")
	var page *browser.Page
	wait.Until(t, "the cookie is refreshed", func() error {
		if page = b.Do(browser.Fetch(s.URL(shop, "/?reply-status=404&reply-cookie=cart%3D1&reply-cache=max-age%3D60"))); page.SetCookie(hostCookie) == nil {
			return errors.New(page.String())
		}
		return nil
	})
	wantApp(t, s, page, "bob")
	expect.Equal(t, "the app's cookie came too", page.SetCookie("cart") != nil, true)
	expect.Equal(t, "Cache-Control", strings.Join(slices.Sorted(slices.Values(page.Header.Values("Cache-Control"))), ", "), "max-age=60, private")
	wantApp(t, s, b.Do(browser.Fetch(s.URL(shop, "/"))), "bob")
}

func testOutage(t *testing.T, s *stack.Stack) {
	b := signedIn(t, s, "alice", "private")
	if err := s.Server.Stop(); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{"/", "/pub"} {
		page := b.Open(s.URL(shop, path))
		expect.KeptOut(t, s.App, page)
		expect.Equal(t, "the class of the status", page.Status/100, 5)
	}
}

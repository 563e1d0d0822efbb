//go:build e2e

package e2e_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/chromium"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/stack"
)

func TestEachTabLandsOnItsOwnURLWithItsFragment(t *testing.T) {
	s := onShared(t)
	first, second, third := s.URL(shop, "/app#/orders/7"), s.URL(shop, "/s?q=a%26b&x=1+2&x=%2F#top"), s.URL(wiki, "/app#/pages/9?edit")
	a := s.Chromium(t)
	b := a.NewTab()
	a.Open(first)
	b.Open(second)

	// The fragment must also survive a wrong password.
	b.Type("#username", "alice")
	b.Type("#password", "a slip")
	expect.Equal(t, "a wrong password's status", b.Follow("button[type=submit]"), http.StatusUnauthorized)
	b.Type("#password", stack.Password)
	b.Click("input[value=private]")
	b.Follow("button[type=submit]")
	b.WantApp(second, "alice")
	expect.Equal(t, "the client", b.Text("#client"), "full")

	// The tab that was waiting at the form goes on by itself.
	a.Await("#user")
	a.WantApp(first, "alice")
	expect.Equal(t, "the other tab's next request", chromium.Eval[int](b, `fetch("/").then(r => r.status)`), http.StatusOK)

	b.Open(third)
	b.WantApp(third, "alice")
}

func TestPageScriptsCanReadTheRefusalAndUseWebSocketsOnceSignedIn(t *testing.T) {
	s := onShared(t)
	const greet = `new Promise(resolve => {
		const socket = new WebSocket("wss://" + location.host + "/socket");
		socket.onopen = () => socket.send("hello");
		socket.onmessage = message => resolve(message.data);
		socket.onerror = () => resolve("refused");
	})`
	tab := s.Chromium(t)
	tab.Open(s.URL(shop, "/pub"))
	expect.Equal(t, "a signed-out WebSocket", chromium.Eval[string](tab, greet), "refused")
	signInURL := chromium.Eval[string](tab, `fetch("/api?x=1").then(r => r.json()).then(body => body.signInURL)`)

	tab.Open(signInURL)
	fillIn(t, tab, "bob", "private")
	tab.WantApp(s.URL(shop, "/api?x=1"), "bob")
	expect.Equal(t, "a signed-in WebSocket", chromium.Eval[string](tab, greet), "hello, bob")
}

func TestWithoutScriptSignInWorksAndIsLight(t *testing.T) {
	s := onShared(t)
	tab := s.Chromium(t)
	tab.DisableScript()
	tab.Open(s.URL(shop, "/"))
	fillIn(t, tab, "bob", "private")
	tab.WantApp(s.URL(shop, "/"), "bob")
	expect.Equal(t, "the client", tab.Text("#client"), "light")
}

func TestABrowserThatKeepsNoCookiesIsToldSo(t *testing.T) {
	s := onShared(t)
	options := s.ChromiumOptions()
	options.BlockAllCookies = true
	tab := chromium.Start(t, options)
	tab.Open(s.URL(shop, "/"))
	tab.Type("#username", "bob")
	tab.Type("#password", stack.Password)
	expect.Equal(t, "the status", tab.Follow("button[type=submit]"), http.StatusBadRequest)
	if heading := tab.Text("h1"); !strings.Contains(heading, "Cookies are needed") {
		t.Errorf("the page says %q", heading)
	}
}

// Chromium gives up after 20 redirects, which eight eager hosts would exceed.
func TestTheLongestEagerChainCompletesInChromium(t *testing.T) {
	var hosts []string
	for i := range 8 {
		hosts = append(hosts, fmt.Sprintf("app%d.three.test", i))
	}
	list := "[" + strings.Join(hosts, ", ") + "]"
	s := onOwn(t, "", stack.Domain("three.test", "eagerHosts: "+list), stack.Policy("eager", "hosts: "+list+", rules: ["+everyone+"]"))
	target := s.URL(shop, "/app?x=%2F#/orders/7")
	tab := s.Chromium(t)
	tab.Open(target)
	tab.Type("#username", "alice")
	tab.Type("#password", stack.Password)
	tab.Click("input[value=private]")
	tab.Click("button[type=submit]")
	tab.Await("#user")
	tab.WantApp(target, "alice")

	for _, host := range hosts {
		expect.Equal(t, host+" has its cookie", tab.HasCookie(host, hostCookie), true)
	}
	expect.Equal(t, "a host that is not eager has a cookie", tab.HasCookie(wiki, hostCookie), false)
}

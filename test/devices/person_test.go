//go:build e2e

package devices_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/network"

	"github.com/sealgate/sealgate/test/internal/chromium"
	"github.com/sealgate/sealgate/test/internal/stack"
)

const (
	submit       = "button.primary[type=submit]"
	passkey      = "[data-passkey]"
	automaticBox = "[name=auto_sign_in]"
)

// person is someone at a tab who knows an account's password.
type person struct {
	*chromium.Tab
	t    *testing.T
	s    *stack.Stack
	user string
}

func onShared(t *testing.T, user string) person {
	t.Parallel()
	s := shared.Get(t)
	return person{t: t, s: s, user: user}.at(s.Chromium(t))
}

func (p person) at(tab *chromium.Tab) person {
	p.Tab = tab.Strict()
	return p
}

func (p person) inNewTab() person  { return p.at(p.NewTab()) }
func (p person) elsewhere() person { return p.at(p.NewProfile()) }

func (p person) home() string              { return p.s.URL(shop, "/") }
func (p person) portal(path string) string { return p.s.URL(stack.PortalHost, path) }

// givePassword fills in the form, and clicks the choices on the way.
func (p person) givePassword(computer string, choices ...string) int {
	p.t.Helper()
	p.Fill("#username", p.user)
	p.Fill("#password", stack.Password)
	for _, choice := range append([]string{"[name=computer][value=" + computer + "]"}, choices...) {
		p.Click(choice)
	}
	return p.Follow(submit)
}

// enrol is an account's first sign-in, which needs no challenge.
func (p person) enrol(choices ...string) {
	p.t.Helper()
	p.Open(p.home())
	p.givePassword("private", choices...)
	p.wantApp(p.home())
}

func (p person) giveCode(code string) int {
	p.t.Helper()
	p.Fill("#code", code)
	return p.Follow("form:has(#code) [type=submit]")
}

func (p person) count(selector string) int {
	p.t.Helper()
	return chromium.Eval[int](p.Tab, "document.querySelectorAll("+strconv.Quote(selector)+").length")
}

// deviceCookie is the only one that a browser holds between sign-ins.
func (p person) deviceCookie() *network.Cookie {
	p.t.Helper()
	cookies := slices.DeleteFunc(chromium.Call(p.Tab, network.GetCookies, network.GetCookiesParams{URLs: []string{p.portal("/")}}).Cookies,
		func(c *network.Cookie) bool { return !strings.HasPrefix(c.Name, "__Host-sealgate-device-") })
	if len(cookies) != 1 || !cookies[0].HTTPOnly || cookies[0].Session {
		p.t.Fatalf("want one lasting HttpOnly device cookie among the %d", len(cookies))
	}
	return cookies[0]
}

func (p person) clearCookies() {
	p.t.Helper()
	chromium.Call(p.Tab, network.ClearBrowserCookies, cdp.Empty{})
}

// holdOnly leaves the browser with a device cookie, and no sign-in.
func (p person) holdOnly(device *network.Cookie) {
	p.t.Helper()
	p.clearCookies()
	chromium.Call(p.Tab, network.SetCookies, network.SetCookiesParams{Cookies: []*network.CookieParam{{
		Name: device.Name, Value: device.Value, URL: p.portal("/"), Secure: true, HTTPOnly: true,
		SameSite: device.SameSite, Expires: cdp.TimeSinceEpoch(device.Expires),
	}}})
}

// comeBack opens the shop as on another day, when only the device cookie is left.
func (p person) comeBack() {
	p.t.Helper()
	p.holdOnly(p.deviceCookie())
	p.Open(p.home())
}

func (p person) wantApp(url string) {
	p.t.Helper()
	p.WantApp(url, p.user)
}

// wantShutOut asks for an app afresh, in case a refusal left a sign-in behind.
func (p person) wantShutOut() {
	p.t.Helper()
	if p.Open(p.home()); !p.Has("#password") {
		p.t.Fatal("the shop does not ask for a sign-in")
	}
}

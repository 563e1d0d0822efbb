//go:build e2e

package sources_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/network"

	"github.com/sealgate/sealgate/test/internal/chromium"
	"github.com/sealgate/sealgate/test/internal/wait"
)

const (
	corpButton = "[name=source][value=corp]"
	private    = "[name=computer][value=private]"
)

// person has an account at the provider, and a tab.
type person struct {
	*chromium.Tab
	t    *testing.T
	c    *company
	name string
}

func (c *company) person(t *testing.T, name string) person {
	c.hire(t, name)
	options := c.ChromiumOptions()
	options.TrustSPKI += "," + c.provider.Certificate.SPKI
	return person{t: t, c: c, name: name}.at(chromium.Start(t, options))
}

func (p person) at(tab *chromium.Tab) person {
	p.Tab = tab.Strict()
	return p
}

// setOut opens a URL, clicks the choices on the form, and goes to the provider.
func (p person) setOut(url string, choices ...string) {
	p.t.Helper()
	p.Open(url)
	for _, choice := range choices {
		p.Click(choice)
	}
	p.Follow(corpButton)
}

func (p person) enter() {
	p.t.Helper()
	p.Fill("#account", p.name)
	p.Follow("#enter")
}

func (p person) signIn(url string, choices ...string) {
	p.t.Helper()
	p.setOut(url, choices...)
	p.enter()
	p.wantApp(url)
}

func (p person) wantApp(url string) {
	p.t.Helper()
	p.WantApp(url, p.name)
}

func (p person) awaitForm(url string) {
	p.t.Helper()
	wait.Until(p.t, url+" asks for a sign-in", func() error {
		if p.Open(url); !p.Has(corpButton) {
			return fmt.Errorf("the page says %q", p.Text("body"))
		}
		return nil
	})
}

// comeBack is another day, when only the device cookie is left.
func (p person) comeBack(url string) {
	p.t.Helper()
	var kept []*network.CookieParam
	for _, cookie := range chromium.Call(p.Tab, network.GetCookies, network.GetCookiesParams{URLs: []string{p.c.portal("/")}}).Cookies {
		if strings.HasPrefix(cookie.Name, "__Host-sealgate-device-") {
			kept = append(kept, &network.CookieParam{Name: cookie.Name, Value: cookie.Value, URL: p.c.portal("/"), Secure: true, HTTPOnly: true})
		}
	}
	chromium.Call(p.Tab, network.ClearBrowserCookies, cdp.Empty{})
	chromium.Call(p.Tab, network.SetCookies, network.SetCookiesParams{Cookies: kept})
	p.Open(url)
}

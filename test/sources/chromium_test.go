//go:build e2e

package sources_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

func receive(t *testing.T, from <-chan string) string {
	t.Helper()
	select {
	case text := <-from:
		return text
	case <-time.After(wait.Patience):
		t.Fatal("nothing arrived")
		return ""
	}
}

func TestChromiumSignsInAndOutAtTheProvider(t *testing.T) {
	c := startCompany(t, companyOptions{oidc: "signOutAtProvider: true"})
	a := c.person(t, "alice")
	atShop, atWiki := c.URL(shop, "/s?q=a%26b&x=1+2&x=%2F"), c.URL(wiki, "/app#/orders/7")

	// Two tabs set out, and come back in the other order.
	b := a.at(a.NewTab())
	a.setOut(atWiki, private)
	b.setOut(atShop, private)
	b.enter()
	b.wantApp(atShop)
	a.enter()
	a.wantApp(atWiki)
	a.Want("#computer", "private")

	// The provider ends one of her sessions, and says so on the back channel.
	elsewhere := a.at(a.NewProfile())
	elsewhere.signIn(atShop)
	elsewhere.Want("#computer", "public")
	a.Open(c.provider.Issuer + "/session/end")
	a.Follow("#leave")
	a.awaitForm(c.URL(shop, "/"))
	a.awaitForm(c.URL(wiki, "/"))
	if page := c.Browser(t).Do(logoutRequest(c.portal(""), receive(t, c.logouts))); page.Status != http.StatusBadRequest {
		t.Errorf("a replayed logout token gave %v", page)
	}
	elsewhere.Open(atWiki)
	elsewhere.wantApp(atWiki)

	// Signing out of Sealgate ends the other, so the provider asks who she is again.
	elsewhere.Open(c.portal("/"))
	elsewhere.Follow("form[action*=sign-out] button")
	elsewhere.Follow("#leave")
	elsewhere.Want("h1", "signed out")
	elsewhere.awaitForm(atShop)
	elsewhere.signIn(atShop)
}

func TestKnownDevicesAndAutomaticSignInOverOIDC(t *testing.T) {
	realm, codes := startMail(t)
	c := startCompany(t, companyOptions{Options: stack.Options{Realm: often + ", " + realm, Manifests: []stack.Manifest{knownDevices}}})
	owner, home := c.person(t, "alice"), c.URL(shop, "/")
	owner.signIn(home, private, "[name=auto_sign_in]")
	owner.comeBack(home)
	owner.wantApp(home)

	// The provider's word is not enough on a new device.
	other := owner.at(owner.NewProfile())
	other.setOut(home, private)
	other.enter()
	other.passChallenge(codes)
	other.wantApp(home)

	// A fresh sign-in does not ride on the provider's session.
	other.setOut(c.portal("/sign-in?fresh=1"), "[name=auto_sign_in]:checked")
	other.enter()
	other.Want("main", "alice")

	// That device is now known, but has just turned automatic sign-in off.
	other.comeBack(home)
	other.signIn(home, private)

	c.provider.Remove(t, "alice")
	other.awaitForm(home)
	owner.awaitForm(home)
	if owner.comeBack(home); !owner.Has(corpButton) {
		t.Error("a removed user was signed in automatically")
	}
}

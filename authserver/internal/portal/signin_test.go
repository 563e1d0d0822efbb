package portal_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/internal/surface"
)

func TestTheChoicesReachTheAppAndSetHowLongCookiesLast(t *testing.T) {
	w := newWorld(t)
	for _, c := range []struct {
		form []string
		want string
	}{
		{nil, `"computer":"public","client":"full"`},
		{[]string{"computer", "PRIVATE?", "script", ""}, `"computer":"public","client":"light"`},
		{[]string{"computer", "private", "light", "1"}, `"computer":"private","client":"light"`},
	} {
		b := w.browser()
		posted := b.send(b.open(shop+"/").url, password("alice", c.form...))
		redeemed := b.send(b.followTo(surface.CallbackPath, posted).url, nil)
		b.send(shop+surface.UserInfoPath, nil).is(http.StatusOK, c.want)
		for _, p := range []page{posted, redeemed} {
			cookie, err := http.ParseSetCookie(p.Header().Get("Set-Cookie"))
			if err != nil || (cookie.MaxAge > 0) != strings.Contains(c.want, "private") ||
				!strings.HasPrefix(cookie.Name, "__Host-") || !cookie.HttpOnly || !cookie.Secure || cookie.SameSite != http.SameSiteLaxMode {
				t.Errorf("%v: %v, %v", c.form, cookie, err)
			}
		}
	}
}

func TestWorkInOneAppKeepsTheSignInAliveUntilItsLimit(t *testing.T) {
	b := newWorld(t).signedIn("alice")
	for i := range 12*6 - 1 {
		b.pass(10 * time.Minute)
		b.send(shop+"/", nil).is(http.StatusOK, "app: alice")
		if i == 20 {
			b.open(wiki+"/").is(http.StatusOK, "app: alice")
		}
	}
	b.pass(10 * time.Minute)
	b.open(shop + "/").isForm("time limit")
}

func TestIdleLimits(t *testing.T) {
	w := newWorld(t)
	public, private := w.signedIn("alice"), w.signedIn("alice", "computer", "private")
	w.pass(15 * time.Minute)
	public.open(shop + "/").isForm("away for a while")
	private.open(wiki+"/").is(http.StatusOK, "app: alice")
	w.pass(4 * time.Hour)
	private.open(shop + "/").isForm("away for a while")
}

func TestALostRefreshCostsOnlyASilentTrip(t *testing.T) {
	b := newWorld(t).signedIn("alice")
	b.refusesCookiesOf = "shop.example.com"
	b.pass(10 * time.Minute)
	b.send(shop+"/", nil).is(http.StatusOK)
	b.pass(10 * time.Minute)
	b.refusesCookiesOf = ""
	b.followTo("", b.send(shop+"/", nil).is(http.StatusFound)).is(http.StatusOK, "app: alice")
}

func TestASecondFormKeepsOrReplacesTheSignIn(t *testing.T) {
	b := newWorld(t).signedIn("alice")
	b.post(login+"/sign-in", password("alice"))
	b.send(shop+"/", nil).is(http.StatusOK, "app: alice")
	before := b.copied(shop, login)
	b.post(login+"/sign-in", password("bob"))
	b.open(shop+"/").is(http.StatusOK, "app: bob")
	before.open(shop + "/").isForm()
}

func TestAChangedAccountTakesEffect(t *testing.T) {
	w := newWorld(t)
	with := func(old, replacement string) []string {
		return []string{strings.Replace(snapshottest.Base, old, replacement, 1), comDomain, orgDomain, apps}
	}
	alice, bob := w.signedIn("alice"), w.signedIn("bob")
	oldCookie := alice.copied(shop)
	w.edit(with("[ops, staff]", "[staff]")...)
	alice.open(shop+"/admin").is(http.StatusForbidden, "alice", "Sign out")
	oldCookie.open(shop + "/admin").isForm()

	for _, edit := range [][2]string{
		{"username: alice", "username: carol"},
		{"username: alice", "disabled: true, username: alice"},
		{"$2b$04$abc", "$2b$04$xyz"},
	} {
		w.edit(usual()...)
		alice := w.signedIn("alice")
		w.edit(with(edit[0], edit[1])...)
		w.edit(usual()...)
		alice.open(shop + "/").isForm("has ended")
	}
	bob.send(shop+"/", nil).is(http.StatusOK, "app: bob")
}

func TestAReplicaWithOlderAccountsEndsNoNewerSignIn(t *testing.T) {
	w := newWorld(t)
	older := w.Config.Current()
	w.pass(time.Second)
	w.edit(strings.Replace(snapshottest.Base, "bob", "carol", 1), comDomain, orgDomain, apps)
	carol := w.signedIn("carol")
	w.must(w.SignIns.Revalidate(t.Context(), older))
	carol.send(shop+"/", nil).is(http.StatusOK, "app: carol")
}

func TestWrongPasswordsAreThrottled(t *testing.T) {
	w := newWorld(t, snapshottest.KeyStores, snapshottest.Users, comDomain, orgDomain, apps,
		snapshottest.Realm+"  throttle: {window: 1m, perAccountAndAddress: 2, perAccount: 5, perAddress: 4}\n")
	working := w.signedIn("alice")
	try := func(address, user, typed string, want int) page {
		t.Helper()
		b := w.browser()
		b.header.Set("X-Forwarded-For", "192.0.2.77, "+address)
		return b.send(login+"/sign-in", password(user, "password", typed)).is(want)
	}
	const wrong, throttled, right = http.StatusUnauthorized, http.StatusTooManyRequests, http.StatusSeeOther

	try("2001:db8::1", " Alice ", "guess", wrong)
	try("2001:db8::2", "ALICE", "", wrong)
	if p := try("2001:db8::3", "alice", snapshottest.Password, throttled); p.Header().Get("Retry-After") != "60" {
		t.Errorf("got %v", p.Header())
	}
	for range 6 {
		try("203.0.113.1", " Alice ", snapshottest.Password, right)
	}
	try("2001:db8::1", "nobody", "guess", wrong)
	try("2001:db8::1", "no one", "guess", wrong)
	try("2001:db8::1", "bob", snapshottest.Password, throttled)
	for i := range 3 {
		try(fmt.Sprint("203.0.113.", i), "alice", "guess", wrong)
	}
	try("203.0.113.9", "alice", snapshottest.Password, throttled)
	working.open(wiki+"/").is(http.StatusOK, "app: alice")
	w.pass(time.Minute)
	try("2001:db8::1", "alice", snapshottest.Password, right)
}

func TestSigningOutAnywhereEndsEveryCopy(t *testing.T) {
	w := newWorld(t)
	other := w.signedIn("alice")
	for _, button := range []string{wiki + surface.LogoutPath, login + "/sign-out"} {
		b := w.signedIn("alice")
		b.open(wiki + "/")
		thief := b.copied(shop, wiki, login)
		b.open(button).is(http.StatusOK, "Sign out?", "alice")
		thief.send(shop+"/", nil).is(http.StatusOK)
		b.post(button, url.Values{}).is(http.StatusOK, "You are signed out")
		thief.open(shop + "/").isForm()
		thief.open(wiki + "/").isForm()
	}
	other.send(shop+"/", nil).is(http.StatusOK, "app: alice")
}

func TestSigningOutWithoutTheAppsCookieAsksAtThePortal(t *testing.T) {
	newWorld(t).signedIn("alice").post(wiki+surface.LogoutPath, url.Values{}).at(login+"/sign-out").is(http.StatusOK, "Sign out?")
}

func TestOtherSitesCannotPost(t *testing.T) {
	b := newWorld(t).signedIn("alice")
	for name, value := range map[string]string{"Sec-Fetch-Site": "same-site", "Origin": wiki} {
		b.header.Set(name, value)
		for _, target := range []string{login + "/sign-in", login + "/sign-out", shop + surface.LogoutPath} {
			b.send(target, password("bob")).is(http.StatusForbidden, "another site")
		}
		b.header.Del(name)
	}
	b.send(shop+"/", nil).is(http.StatusOK, "app: alice")
}

func TestHomeListsWhatTheUserMayOpen(t *testing.T) {
	w := newWorld(t, usual(
		snapshottest.Policy("apps", "ops", "hosts: [ops.example.com], rules: [{allow: {groups: [ops]}}], app: {name: Pager}"),
		snapshottest.Policy("apps", "hidden", "hosts: [hidden.example.com], rules: [{public: true}], app: {hidden: true}"),
		snapshottest.Policy("apps", "deep", `hosts: [deep.example.com], rules: [{paths: [{prefix: /ui}], public: true}], app: {url: "https://deep.example.com/ui#top"}`))...)
	w.signedIn("alice").open(login+"/").is(http.StatusOK, shop, "Pager", "https://deep.example.com/ui#top").lacks("hidden.example", "example.org")
	w.signedIn("bob").open(login+"/").is(http.StatusOK, shop).lacks("Pager", "ops.example")
	w.browser().open(login + "/").isForm().lacks("shop.example")
}

func TestFailuresSayWhyAndOpenNothing(t *testing.T) {
	w := newWorld(t)
	b := w.signedIn("alice")
	b.send(login+"/sign-in", password(strings.Repeat("x", 20_000))).is(http.StatusRequestEntityTooLarge, "16 KiB")

	w.config.SetBroken(w.now, snapshottest.Realm, snapshottest.Users, comDomain, orgDomain, apps)
	b.open(shop+"/").is(http.StatusServiceUnavailable, "KeyStore")
	w.edit(usual()...)
	b.open(shop+"/").is(http.StatusOK, "app: alice")

	w.must(w.Store.Close())
	b.send(shop+"/", nil).is(http.StatusOK, "app: alice")
	b.open(wiki+"/").is(http.StatusServiceUnavailable, "not available").lacks("sql")
	b.post(shop+surface.LogoutPath, url.Values{}).is(http.StatusServiceUnavailable)
}

func TestNoSecretIsLogged(t *testing.T) {
	b := newWorld(t).signedIn("alice")
	b.send(login+"/sign-in", password(snapshottest.Password))
	callback, _ := url.Parse(b.followTo(surface.CallbackPath, b.send(wiki+"/", nil)).url)
	b.browser().send(callback.String(), nil)
	secrets := []string{snapshottest.Password, callback.Query().Get("ticket")}
	for _, host := range []string{"login.example.com", "shop.example.com"} {
		for _, cookie := range b.jar.Cookies(&url.URL{Scheme: "https", Host: host}) {
			secrets = append(secrets, cookie.Value)
		}
	}
	for _, secret := range secrets {
		if log := b.log.String(); strings.Contains(log, secret) || !strings.Contains(log, "refused a ticket") {
			t.Fatalf("%q in:\n%s", secret, log)
		}
	}
}

func TestAFormWithoutItsPasswordIsAWrongPassword(t *testing.T) {
	w := newWorld(t)
	w.browser().send(login+"/sign-in", fields("username", "alice")).is(http.StatusUnauthorized, "the password is wrong")
	if strings.Contains(w.log.String(), "level=ERROR") {
		t.Errorf("it was logged as a failure of the server:\n%s", &w.log)
	}
}

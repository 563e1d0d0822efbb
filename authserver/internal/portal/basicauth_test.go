package portal_test

import (
	"encoding/base64"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/cookie"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/internal/keyring"
	"github.com/sealgate/sealgate/internal/surface"
)

const (
	legacy         = "https://legacy.example.com"
	allowBasic     = "  basicAuth: {allowedNamespaces: [apps]}\n"
	observing      = "mode: Observe"
	typeIt         = "needs your password itself"
	passwordCookie = surface.HostCookiePrefix + surface.PasswordCookie
)

var legacyApp = snapshottest.Policy("apps", "legacy", `hosts: [legacy.example.com], basicAuth: true, rules: [
  {paths: [{prefix: /pub}], public: true},
  {paths: [{prefix: /pay}], allow: {authenticated: true}, require: {secondFactorWithin: 5m}},
  {paths: [{prefix: /edit}], methods: [POST], allow: {authenticated: true}, require: {secondFactorWithin: 5m}},
  {allow: {authenticated: true}}]`)

func (w *tracked) withLegacy(recognition string, replace ...string) []string {
	return append(w.manifests(recognition, append(replace, "  devicePolicy: default\n", "  devicePolicy: default\n"+allowBasic)...), legacyApp)
}

func newLegacy(t *testing.T, recognition string) *tracked {
	w := newTracked(t, recognition)
	w.edit(w.withLegacy(recognition)...)
	return w
}

// gave checks what the app got. "" is no header.
func (p page) gave(login, password string) page {
	p.t.Helper()
	got, want := p.is(http.StatusOK, "app: ").Header().Get("X-App-Authorization"), ""
	if login != "" {
		want = "Basic " + base64.StdEncoding.EncodeToString([]byte(login+":"+password))
	}
	if got != want {
		p.t.Fatalf("%s got Authorization %q, want %q", p.url, got, want)
	}
	return p
}

func (b *browser) cookieAt(site, name string) string {
	place, _ := url.Parse(site + "/")
	for _, c := range b.jar.Cookies(place) {
		if c.Name == name {
			return c.Value
		}
	}
	return ""
}

func (b *browser) plantPassword(value string) {
	place, _ := url.Parse(login + "/")
	b.jar.SetCookies(place, []*http.Cookie{{Name: passwordCookie, Value: value, Path: "/", Secure: true}})
}

// sealedAt opens a host's cookie with the server's keys, and says whether it holds a password.
func (b *browser) sealedAt(site string) bool {
	b.t.Helper()
	config := b.Config.Current()
	held, _ := config.Site(strings.TrimPrefix(site, "https://"))
	value := b.cookieAt(site, "__Host-sealgate") + b.cookieAt(site, "__Secure-sealgate")
	claims, _, err := cookie.Open(value, held.Scope, func(id keyring.ID) *keyring.Key { return config.KeyStore(false).Key(id) })
	b.must(err)
	return claims.Basic != ""
}

func TestOnlyTheAppThatAsksGetsThePassword(t *testing.T) {
	w := newWorld(t, snapshottest.KeyStores, snapshottest.Users, snapshottest.Realm+allowBasic, comDomain, orgDomain, apps,
		snapshottest.Policy("apps", "legacy", "hosts: [legacy.example.com], basicAuth: true, rules: [{paths: [{prefix: /pub}], public: true}, {allow: {authenticated: true}}]"))
	b := w.browser()
	b.signIn(shop+"/", " ALICE ").gave("", "")
	b.open(legacy+"/pub").gave("", "")
	b.open(legacy+"/").gave("alice", snapshottest.Password)
	b.open(legacy+"/pub").gave("alice", snapshottest.Password)
	b.open(wiki+"/").gave("", "")
	if b.sealedAt(shop) || b.sealedAt(wiki) || !b.sealedAt(legacy) {
		t.Error("the password is in the wrong cookies")
	}
	b.open(legacy + surface.UserInfoPath).lacks(snapshottest.Password)
	for range 5 {
		w.pass(5 * time.Minute)
		b.send(legacy+"/", nil).gave("alice", snapshottest.Password)
	}
	if log := w.log.String(); strings.Contains(log, snapshottest.Password) || strings.Contains(log, "Basic ") {
		t.Errorf("the password is in the log:\n%s", log)
	}
	if b.signOut(); b.cookieAt(login, passwordCookie) != "" {
		t.Error("the password outlasted the sign-out")
	}
	b.open(legacy+"/pub").gave("", "")
}

func TestThePasswordCookieOpensOnlyForItsSignIn(t *testing.T) {
	w := newLegacy(t, observing)
	alices := w.signedIn("alice").cookieAt(login, passwordCookie)
	for _, user := range []string{"bob", "alice"} {
		b := w.signedIn(user)
		b.plantPassword(alices)
		b.post(b.open(legacy+"/").isForm(typeIt).url, password(user, "password", "wrong")).is(http.StatusUnauthorized)
		b.open(legacy + "/").isForm(typeIt)
		w.pass(time.Second)
	}
	b := w.signedIn("alice")
	w.pass(time.Hour)
	if b.open(shop + "/").isForm(); b.cookieAt(login, passwordCookie) != "" {
		t.Error("the password outlasted an idle sign-in")
	}
}

func TestThePasswordSurvivesAChallengeAndAStepUp(t *testing.T) {
	w := newLegacy(t, byEmail)
	b := w.enrolled(w.browser(), "alice")
	w.pass(10 * time.Minute)
	b.answer(b.open(shop+"/pay").isChallenge(), "code", w.code("alice")).isApp("alice")
	b.open(legacy+"/").gave("alice", snapshottest.Password)

	quitter := w.browser()
	p := quitter.challenged("bob")
	if quitter.cookieAt(login, passwordCookie) == "" {
		t.Fatal("no password awaits the challenge")
	}
	if quitter.answer(p, "cancel", "1"); quitter.cookieAt(login, passwordCookie) != "" {
		t.Error("the password outlasted its attempt")
	}
}

func TestASignInWithNoPasswordIsAskedForIt(t *testing.T) {
	w := newLegacy(t, silently)
	b := w.signedIn("alice", automatic...)
	earlier := b.cookieAt(login, passwordCookie)
	w.pass(idle)
	b.open(shop + "/").isApp("alice")
	b.plantPassword(earlier)
	form := b.open(legacy + "/a?b").isForm(typeIt)
	b.post(form.url, password("alice", automatic...)).at(legacy+"/a?b").gave("alice", snapshottest.Password)
	b.send(shop+"/", nil).isApp("alice")
}

func TestAProvidersUserIsToldThatTheAppNeedsAPassword(t *testing.T) {
	w := newFederated(t, observing)
	w.edit(w.withLegacy(observing, localOnly,
		localOnly+`, {name: corp, displayName: Corp ID, oidc: {issuer: "https://id.test", clientID: sealgate, clientSecretRef: {name: users, key: hook}}}`)...)
	w.Config.Current().Realm.Source("corp").Upstream = w.provider
	b := w.browser()
	b.open(b.leave(legacy+"/") + "1").isForm("has none here")
	b.open(shop + "/").isApp("dana")
}

func TestAPasswordThatCannotBePassedOnSaysSo(t *testing.T) {
	w := newTracked(t, observing)
	w.edit(w.withLegacy(observing, "username: bob", "username: 'a:b'")...)
	b := w.browser()
	b.signIn(legacy+"/", "a:b").isForm("no colon", "255 bytes")
	b.open(shop + "/").isApp("a:b")
	if longest := strings.Repeat("p", 250); identity.NewBasic("alice", longest) == "" || identity.NewBasic("alice", longest+"p") != "" {
		t.Error("the limit is not the one that the form states")
	}
}

func TestTurningBasicAuthOnAndOff(t *testing.T) {
	w := newTracked(t, observing)
	off := append(w.manifests(observing), strings.Replace(legacyApp, "basicAuth: true,", "", 1))
	w.edit(off...)
	b := w.browser()
	if b.signIn(legacy+"/", "alice").gave("", ""); b.cookieAt(login, passwordCookie) != "" {
		t.Error("a password was kept though no app may have one")
	}
	w.edit(w.withLegacy(observing)...)
	// With no challenge for /edit, which needs one only for a POST.
	b.post(b.open(legacy+"/edit").isForm(typeIt).url, password("alice")).gave("alice", snapshottest.Password)

	on := w.withLegacy(observing)
	for name, c := range map[string]struct{ old, new string }{
		"the policy stops asking":  {"basicAuth: true,", ""},
		"the Realm names another":  {allowBasic, "  basicAuth: {allowedNamespaces: [other]}\n"},
		"the Realm's edit is bad":  {"  devicePolicy: default\n" + allowBasic, "  devicePolicy: missing\n"},
		"the policy's edit is bad": {"basicAuth: true,", "app: {url: 'https://elsewhere.test/'},"},
	} {
		w.edit(on...)
		b.open(legacy+"/").gave("alice", snapshottest.Password)
		edited := slices.Clone(on)
		for i := range edited {
			edited[i] = strings.Replace(edited[i], c.old, c.new, 1)
		}
		w.config.SetBroken(w.now, edited...)
		if b.send(legacy+"/", nil).gave("", ""); b.sealedAt(legacy) {
			t.Errorf("%s: the cookie keeps the password", name)
		}
	}
}

func TestACookieForADomainNeverHoldsThePassword(t *testing.T) {
	w := newLegacy(t, observing)
	if problems := w.config.SetBroken(w.now, w.withLegacy(observing, comDomain, snapshottest.Domain("example.com", "allowedNamespaces: [apps], cookieScope: Domain"))...); len(problems) != 1 {
		t.Errorf("the problems are %v", problems)
	}
	b := w.browser()
	if b.signIn(legacy+"/", "alice").gave("", ""); b.sealedAt(legacy) {
		t.Error("the shared cookie holds the password")
	}
}

func TestAnEagerHostDoesNotAskForThePassword(t *testing.T) {
	w := newTracked(t, silently)
	w.edit(w.withLegacy(silently, comDomain, snapshottest.Domain("example.com", "allowedNamespaces: [apps], eagerHosts: [legacy.example.com]"))...)
	b := w.signedIn("alice", automatic...)
	b.send(legacy+"/", nil).gave("alice", snapshottest.Password)
	w.pass(idle)
	b.open(shop + "/").isApp("alice")
	b.open(legacy + "/").isForm(typeIt)
}

func TestATripWithAnotherKeyStartsAgain(t *testing.T) {
	w := newLegacy(t, observing)
	for _, key := range []string{"", "junk", strings.Repeat("A", 43), strings.Repeat("C", 42) + "A"} {
		b := w.signedIn("alice")
		portal := b.followTo("key=", b.send(legacy+"/", nil)).url
		b.open(regexp.MustCompile(`key=[^&]+`).ReplaceAllString(portal, "key="+key)).gave("alice", snapshottest.Password)
	}
}

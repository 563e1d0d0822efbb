//go:build e2e

package e2e_test

import (
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/stack"
)

func TestTheFormsChoicesReachEveryAppAndSetTheCookiesLife(t *testing.T) {
	s := onShared(t)
	for _, test := range []struct{ fields, computer, client string }{
		{"computer=private&script=1", "private", "full"},
		{"computer=private&script=1&light=1", "private", "light"},
		{"computer=public&script=1", "public", "full"},
		{"", "public", "light"},
	} {
		v := newVisitor(t, s)
		fields, _ := url.ParseQuery(test.fields)
		fields.Set("username", "alice")
		fields.Set("password", stack.Password)
		page := v.signIn(s.URL(shop, "/"), fields)
		for _, header := range []http.Header{v.wantApp(page, "alice").Header, v.wantApp(v.Open(s.URL(wiki, "/")), "alice").Header} {
			expect.Equal(t, test.fields+": the computer", header.Get("X-Auth-Computer"), test.computer)
			expect.Equal(t, test.fields+": the client", header.Get("X-Auth-Client"), test.client)
		}
		for _, name := range []string{hostCookie, portalCookie} {
			cookie := page.SetCookie(name)
			if cookie == nil || !cookie.Secure || !cookie.HttpOnly || cookie.SameSite != http.SameSiteLaxMode || cookie.Domain != "" {
				t.Fatalf("%s is %+v", name, cookie)
			}
			expect.Equal(t, test.fields+": "+name+" outlasts the browser", cookie.MaxAge > 0 || cookie.RawExpires != "", test.computer == "private")
		}
	}
}

func TestABookmarkedFormStillLeadsToItsURL(t *testing.T) {
	s := onShared(t)
	v := newVisitor(t, s)
	target := s.URL(shop, "/report?year=2020")
	bookmark := v.wantForm(v.Open(target)).URL

	v.ClearCookies()
	page := v.signIn(bookmark, stack.SignInForm("alice", "private"))
	v.wantApp(page, "alice")
	expect.Equal(t, "the URL after signing in", page.URL, target)

	page = v.Open(bookmark)
	v.wantApp(page, "alice")
	expect.Equal(t, "the URL when already signed in", page.URL, target)
}

func TestSignedOutRequestsDoNotPileUpCookies(t *testing.T) {
	s := onShared(t)
	v := newVisitor(t, s)
	count := func() int { return len(v.Cookies(s.URL(shop, "/"))) + len(v.Cookies(s.URL(portal, "/"))) }
	for i := range 200 {
		v.wantKeptOut(v.fetch(s.URL(shop, "/api/"+strconv.Itoa(i))), http.StatusUnauthorized)
	}
	expect.Equal(t, "cookies after fetches", count(), 0)
	first := v.Open(s.URL(shop, "/first"))
	for i := range 20 {
		v.wantForm(v.Open(s.URL(shop, "/page/"+strconv.Itoa(i))))
		expect.Equal(t, "cookies after a navigation", count(), 1)
	}
	expect.Equal(t, "the URI", v.wantApp(v.Submit(first.URL, stack.SignInForm("bob", "private")), "bob").URI, "/first")
}

func TestNamesAndPasswordsWorkHoweverAKeyboardSpellsThem(t *testing.T) {
	const composed, decomposed = "cr\u00e8me br\u00fbl\u00e9e", "cre\u0300me bru\u0302le\u0301e"
	t.Parallel()
	hash := binary.Command(t, "hash-password")
	hash.Stdin = strings.NewReader(decomposed + "\n")
	users := stack.Users(stack.User{Username: "alice", PasswordHash: strings.TrimSpace(binary.Output(t, hash))})
	s := stack.Start(t, stack.Options{Manifests: manifests(users)})
	for name, password := range map[string]string{" Alice ": composed, "ALICE": decomposed} {
		v := newVisitor(t, s)
		v.wantApp(v.signIn(s.URL(shop, "/"), url.Values{"username": {name}, "password": {password}, "computer": {"private"}}), "alice")
	}
	v := newVisitor(t, s)
	v.wantKeptOut(v.signIn(s.URL(shop, "/"), url.Values{"username": {"alice"}, "password": {"creme brulee"}}), http.StatusUnauthorized)
}

func TestWrongPasswordsAreThrottledPerAccountHoweverItIsSpelt(t *testing.T) {
	s := onOwn(t, "throttle: {window: 1h, perAccountAndAddress: 3}")
	earlier, v := signedIn(t, s, "alice", "private"), newVisitor(t, s)
	form := v.wantForm(v.Open(s.URL(shop, "/"))).URL
	for i, name := range []string{"alice", " Alice ", "ＡＬＩＣＥ"} {
		// An address that the client claims for itself buys no more guesses.
		v.Header.Set("X-Forwarded-For", "192.0.2."+strconv.Itoa(i+1))
		v.wantKeptOut(v.Submit(form, url.Values{"username": {name}, "password": {"wrong"}}), http.StatusUnauthorized)
	}
	page := v.wantKeptOut(v.Submit(form, stack.SignInForm("alice", "private")), http.StatusTooManyRequests)
	expect.Says(t, page, "Too many wrong passwords")
	if seconds, err := strconv.Atoi(page.Header.Get("Retry-After")); err != nil || seconds < 1 || seconds > 3600 {
		t.Errorf("Retry-After is %q", page.Header.Get("Retry-After"))
	}

	earlier.wantApp(earlier.Open(s.URL(wiki, "/")), "alice")
	v.wantApp(v.Submit(form, stack.SignInForm("bob", "private")), "bob")
}

func TestAThrottleEndsWithItsWindow(t *testing.T) {
	s := onOwn(t, "throttle: {window: 3s, perAccountAndAddress: 1}")
	v := newVisitor(t, s)
	form := v.wantForm(v.Open(s.URL(shop, "/"))).URL
	v.awaitSubmission(form, url.Values{"username": {"alice"}, "password": {"wrong"}}, http.StatusTooManyRequests)
	v.awaitSubmission(form, stack.SignInForm("alice", "private"), http.StatusOK)
	v.wantApp(v.fetch(s.URL(shop, "/")), "alice")
}

func TestAnUnknownNameLooksLikeAWrongPassword(t *testing.T) {
	s := onShared(t)
	v := newVisitor(t, s)
	unknown := v.wantKeptOut(v.signIn(s.URL(shop, "/"), stack.SignInForm("nobody", "private")), http.StatusUnauthorized)
	wrong := v.wantKeptOut(v.signIn(s.URL(shop, "/"), url.Values{"username": {"bob"}, "password": {"wrong"}}), http.StatusUnauthorized)
	expect.Equal(t, "the page", unknown.Text(), wrong.Text())
}

func TestTheHomePageListsOnlyTheAppsThatTheUserMayOpen(t *testing.T) {
	s := onShared(t)
	common := []string{s.URL(outlet, "/"), s.URL(shop, "/"), s.URL(wiki, "/"), "/account"}
	for user, want := range map[string][]string{"bob": common, "alice": append([]string{s.URL(console, "/")}, common...)} {
		if got := newVisitor(t, s).signIn(s.URL(portal, "/"), stack.SignInForm(user, "private")).Links(); !slices.Equal(got, want) {
			t.Errorf("%s is offered %q, want %q", user, got, want)
		}
	}
}

//go:build e2e

package e2e_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/stack"
)

func TestReturnURLsSurviveSignInAndHandOffByteForByte(t *testing.T) {
	s := onShared(t)
	for _, uri := range []string{
		"/s?q=a%26b&x=1+2&x=%2F", "/files/a%2Fb%20c", "/caf%C3%A9?%e9=%", "/s?rd=https://elsewhere.test/&ticket=1", "/a//b/?", "/s?" + strings.Repeat("k=v&", 300),
	} {
		v := newVisitor(t, s)
		expect.Equal(t, "after sign-in", v.wantApp(v.signIn(s.URL(shop, uri), stack.SignInForm("bob", "private")), "bob").URI, uri)
		expect.Equal(t, "after hand-off", v.wantApp(v.Open(s.URL(wiki, uri)), "bob").URI, uri)
	}
}

func TestAnAppKeepsAPortOfItsOwn(t *testing.T) {
	s := onShared(t)
	other := s.NewProxy(t)
	other.Start(t, other.AppConfig(t, "wiki"))
	v := newVisitor(t, s, other)
	page := v.signIn(other.URL(wiki, "/notes?x=1"), stack.SignInForm("bob", "private"))
	expect.Equal(t, "the Host that the app got", v.wantApp(page, "bob").Host, other.Authority(wiki))
	expect.Equal(t, "the URL", page.URL, other.URL(wiki, "/notes?x=1"))
}

func TestReturnURLsOutsideTheProtectedHostsAreRefusedWithAPage(t *testing.T) {
	s := onShared(t)
	v := signedIn(t, s, "alice", "private")
	for _, rd := range []string{
		"//elsewhere.test", `/\elsewhere.test`, "/%09/elsewhere.test", "/\t/elsewhere.test", "https://elsewhere.test/", "javascript:alert(1)",
		"https://badthree.test/", "https://three.test/", "https://" + shop + ".elsewhere.test/", "https://bad" + shop + "/",
		"https://" + shop + "@elsewhere.test/", "https://elsewhere.test\\@" + shop + "/", "https://elsewhere.test#@" + shop + "/",
		"https://in-the-domain-but-unprotected.one.test/",
	} {
		query := "?rd=" + url.QueryEscape(rd)
		for _, entrance := range []string{s.URL(shop, "/.sealgate/start"), s.URL(shop, "/.sealgate/callback"), s.URL(portal, "/sign-in"), s.URL(portal, "/continue")} {
			page := v.wantKeptOut(v.Do(browser.Navigation(entrance+query)), http.StatusBadRequest)
			expect.Says(t, page, "The address to return to after signing in was refused")
		}
	}
}

// ticketFor stops a signed-in visitor's trip just before the callback, and returns that URL.
func (v visitor) ticketFor(target string) string {
	v.t.Helper()
	callback := v.FollowUntil(browser.Navigation(target), func(next string) bool { return strings.Contains(next, "/.sealgate/callback") }).Next()
	if callback == "" {
		v.t.Fatalf("%s led to no ticket", target)
	}
	return callback
}

func (v visitor) earnsCookie(callback string) bool {
	v.t.Helper()
	return v.Do(browser.Navigation(callback)).SetCookie(hostCookie) != nil
}

func TestATicketWorksOnceOnItsOwnHostInItsOwnBrowser(t *testing.T) {
	s := onShared(t)
	for name, misuse := range map[string]func(v visitor, callback string) bool{
		"twice": func(v visitor, callback string) bool {
			expect.Equal(v.t, "the first use earns a cookie", v.earnsCookie(callback), true)
			return v.earnsCookie(callback)
		},
		"on another host with the same nonce": func(v visitor, callback string) bool {
			const nonce = "__Host-sealgate-nonce"
			v.SetCookie(s.URL(outlet, "/"), nonce, v.Cookie(callback, nonce))
			return v.earnsCookie(strings.Replace(callback, wiki, outlet, 1))
		},
		"in a new browser": func(v visitor, callback string) bool { return newVisitor(v.t, s).earnsCookie(callback) },
		"in a browser on a trip of its own": func(v visitor, callback string) bool {
			other := newVisitor(v.t, s)
			other.wantForm(other.Open(s.URL(wiki, "/notes")))
			return other.earnsCookie(callback)
		},
		"for another return URL": func(v visitor, callback string) bool {
			return v.earnsCookie(strings.Replace(callback, "notes", "other", 1))
		},
		"altered": func(v visitor, callback string) bool {
			at := strings.Index(callback, "ticket=") + len("ticket=")
			return v.earnsCookie(callback[:at] + altered(callback[at:], 0))
		},
		"after signing out": func(v visitor, callback string) bool {
			v.Submit(s.URL(portal, "/sign-out"), nil)
			return v.earnsCookie(callback)
		},
	} {
		t.Run(name, func(t *testing.T) {
			v := signedIn(t, s, "alice", "private")
			expect.Equal(t, "it earns a cookie", misuse(v, v.ticketFor(s.URL(wiki, "/notes"))), false)
		})
	}
}

// altered changes one character to another that is as valid.
func altered(text string, at int) string {
	replacement := "A"
	if text[at] == 'A' {
		replacement = "B"
	}
	return text[:at] + replacement + text[at+1:]
}

func TestALateTicketEarnsNoCookieButIsNoDeadEnd(t *testing.T) {
	const ticketLifetime = 45 * time.Second
	// The ticket is taken before t.Parallel, so that it ages while other tests run.
	s := shared.Get(t)
	v := signedIn(t, s, "alice", "private")
	callback := v.ticketFor(s.URL(wiki, "/notes"))
	late := time.After(ticketLifetime)
	t.Parallel()
	<-late

	page := v.Open(callback)
	expect.Equal(t, "the late ticket earns a cookie", page.Trail()[0].SetCookie(hostCookie) != nil, false)
	expect.Equal(t, "the URI after a new trip", v.wantApp(page, "alice").URI, "/notes")
}

// noCookiesFor is a browser setting that blocks one host's cookies.
type noCookiesFor struct {
	http.CookieJar
	host string
}

func (j noCookiesFor) SetCookies(target *url.URL, cookies []*http.Cookie) {
	if target.Hostname() != j.host {
		j.CookieJar.SetCookies(target, cookies)
	}
}

func TestBlockingOneAppsCookiesEndsInAPageNotALoop(t *testing.T) {
	s := onShared(t)
	v := signedIn(t, s, "alice", "private")
	v.Jar = noCookiesFor{v.Jar, wiki}
	expect.Says(t, v.wantKeptOut(v.Open(s.URL(wiki, "/")), http.StatusBadRequest), "Cookies are needed")
}

func TestEagerHostsNeedNoTripLater(t *testing.T) {
	s := onOwn(t, "", stack.Domain("two.test", "eagerHosts: ["+wiki+"]"))
	for _, start := range []string{s.URL(shop, "/s?q=a%26b"), s.URL(wiki, "/notes"), s.URL(portal, "/")} {
		v := newVisitor(t, s)
		expect.Equal(t, "the URL after signing in", v.signIn(start, stack.SignInForm("bob", "private")).URL, start)
		v.wantApp(v.fetch(s.URL(wiki, "/api")), "bob")
		v.wantKeptOut(v.fetch(s.URL(outlet, "/api")), http.StatusUnauthorized)
	}
}

func TestADomainCookieServesItsSubdomainsAndNoOtherHost(t *testing.T) {
	s := onShared(t)
	v := newVisitor(t, s)
	cookie := v.signIn(s.URL(mail, "/"), stack.SignInForm("bob", "private")).SetCookie(domainCookie)
	if cookie == nil || cookie.Domain != "three.test" {
		t.Fatalf("the cookie is %+v", cookie)
	}
	expect.Equal(t, "the cookies that the app got", v.wantApp(v.fetch(s.URL(calendar, "/")), "bob").Header.Get("Cookie"), "")
	for _, name := range []string{hostCookie, domainCookie} {
		v.wantKeptOut(v.replay(s.URL(shop, "/"), name, cookie.Value), http.StatusUnauthorized)
	}

	v.Submit(s.URL(calendar, "/.sealgate/logout"), nil)
	v.wantKeptOut(v.replay(s.URL(mail, "/"), domainCookie, cookie.Value), http.StatusUnauthorized)
}

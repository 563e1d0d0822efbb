package portal_test

import (
	"html"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/internal/surface"
)

func TestReturnURLsComeBackByteForByte(t *testing.T) {
	w := newWorld(t)
	for _, target := range []string{shop + "/s?q=a%26b&x=1+2&x=%2F;y", shop + "//a/../b%2Fc", shop + ":8443/", wiki + "/?"} {
		w.browser().signIn(target, "alice").at(target).is(http.StatusOK, "app: alice")
	}
}

func TestAReturnURLElsewhereIsRefusedAtEveryStep(t *testing.T) {
	b := newWorld(t).signedIn("alice")
	for _, step := range []string{shop + surface.StartPath, shop + surface.CallbackPath, login + "/sign-in", login + "/continue"} {
		for _, rd := range []string{
			"//evil.test", `/\evil.test`, "/\t/evil.test", "https://evil.test/", "https://badexample.org/", "https://other.example.com/",
			"https://shop.example.com@evil.test/", `https://evil.test\.example.org/`, "https://evil.test#.example.org/", "javascript:alert(1)",
		} {
			b.send(step+"?rd="+url.QueryEscape(rd), nil).is(http.StatusBadRequest, "was refused")
		}
		b.send(step+"?rd=/a&rd=/b", nil).is(http.StatusBadRequest, "given 2 times")
	}
}

func TestATicketWorksOnceAndOnlyAsIssued(t *testing.T) {
	w := newWorld(t)
	givesCookie := func(b *browser, callback string) bool {
		return strings.Contains(b.send(callback, nil).Header().Get("Set-Cookie"), "__Host-sealgate=")
	}
	for name, misuse := range map[string]func(owner *browser, callback string) bool{
		"twice": func(b *browser, callback string) bool { return !givesCookie(b, callback) || givesCookie(b, callback) },
		"late": func(b *browser, callback string) bool {
			w.pass(handoff.TicketLifetime)
			return givesCookie(b, callback)
		},
		"with no nonce": func(_ *browser, callback string) bool { return givesCookie(w.browser(), callback) },
		"in another browser": func(_ *browser, callback string) bool {
			other := w.browser()
			other.open(wiki + "/")
			return givesCookie(other, callback)
		},
		"on another host, with the nonce": func(b *browser, callback string) bool {
			b.jar.SetCookies(&url.URL{Scheme: "https", Host: "other.example.org"}, b.jar.Cookies(&url.URL{Scheme: "https", Host: "wiki.example.org"}))
			return givesCookie(b, strings.Replace(callback, "wiki.", "other.", 1))
		},
		"for another URL": func(b *browser, callback string) bool {
			return givesCookie(b, strings.Replace(callback, "page", "else", 1))
		},
		"after signing out": func(b *browser, callback string) bool {
			b.post(login+"/sign-out", url.Values{})
			return givesCookie(b, callback)
		},
	} {
		owner := w.signedIn("alice")
		callback := owner.followTo(surface.CallbackPath, owner.send(wiki+"/page", nil)).url
		if misuse(owner, callback) || givesCookie(owner, callback) {
			t.Errorf("a ticket used %s gave a cookie, then or afterwards", name)
		}
	}
}

func TestALateTicketStartsAgain(t *testing.T) {
	b := newWorld(t).signedIn("alice")
	callback := b.followTo(surface.CallbackPath, b.send(wiki+"/page", nil)).url
	b.pass(time.Minute)
	b.open(callback).at(wiki+"/page").is(http.StatusOK, "app: alice")
}

func TestABookmarkedFormWorksInAnyBrowser(t *testing.T) {
	w := newWorld(t)
	bookmark := w.browser().open(wiki + "/page").isForm().url
	w.browser().signIn(bookmark, "bob").at(wiki+"/page").is(http.StatusOK, "app: bob")
}

func TestABrowserWithoutCookiesIsToldSo(t *testing.T) {
	w := newWorld(t)
	for _, host := range []string{"login.example.com", "shop.example.com"} {
		b := w.browser()
		b.refusesCookiesOf = host
		b.signIn(shop+"/", "alice").is(http.StatusBadRequest, "Cookies are needed")
	}
}

func TestEagerHostsAreVisitedWithinTheRedirectLimit(t *testing.T) {
	hosts := strings.Fields("a.example.org b.example.org c.example.org d.example.org e.example.org f.example.org g.example.org wiki.example.org")
	w := newWorld(t, snapshottest.Base, comDomain, apps,
		snapshottest.Domain("example.org", "allowedNamespaces: [apps], eagerHosts: ["+strings.Join(hosts, ", ")+"]"))
	refresh := regexp.MustCompile(`content="0;url=([^"]+)"`)
	for _, target := range []string{shop + "/cart?a=1", wiki + "/page", login + "/"} {
		b := w.browser()
		b.refusesCookiesOf = hosts[1]
		p := b.signIn(target, "alice")
		for refresh.MatchString(p.Body.String()) {
			p = b.open(html.UnescapeString(refresh.FindStringSubmatch(p.Body.String())[1]))
		}
		p.at(target).is(http.StatusOK, "alice")
		for _, host := range hosts {
			if got := b.send("https://"+host+"/", nil).Code; (got == http.StatusOK) == (host == b.refusesCookiesOf) {
				t.Errorf("after signing in for %s, %s answers %d", target, host, got)
			}
		}
	}
}

func TestAScriptIsNotSentToThePortal(t *testing.T) {
	b := newWorld(t).browser()
	b.header.Set("Sec-Fetch-Mode", "cors")
	for _, path := range []string{"/api", surface.StartPath + "?rd=/api", surface.UserInfoPath} {
		if p := b.send(shop+path, nil).is(http.StatusUnauthorized, `"signInURL":"`+shop+surface.StartPath); p.Header().Get("Set-Cookie") != "" {
			t.Errorf("%s sets a cookie", path)
		}
	}
}

func TestEachHostServesOnlyItsOwnPaths(t *testing.T) {
	b := newWorld(t).signedIn("alice")
	b.send(login+surface.CallbackPath, nil).is(http.StatusNotFound)
	b.send(shop+surface.AgentPrefix+"sign-in", nil).is(http.StatusNotFound)
	b.send(shop+surface.StartPath, url.Values{}).is(http.StatusMethodNotAllowed)
	b.send("https://other.example.com"+surface.StartPath, nil).is(http.StatusForbidden, "no AuthPolicy holds it")
}

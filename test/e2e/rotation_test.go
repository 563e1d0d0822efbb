//go:build e2e

package e2e_test

import (
	"errors"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

// awaitRefresh fetches until a reply carries a new cookie.
func (v visitor) awaitRefresh(target, user string) (page *browser.Page) {
	v.t.Helper()
	wait.Until(v.t, "the cookie is refreshed", func() error {
		page = v.fetch(target)
		if v.wantApp(page, user); page.SetCookie(hostCookie) == nil {
			return errors.New("it was not")
		}
		return nil
	})
	return page
}

func TestARefreshRidesOnAnyReplyAndKeepsItOutOfSharedCaches(t *testing.T) {
	s := onShared(t)
	v := signedIn(t, s, "bob", "public")
	page := v.awaitRefresh(s.URL(shop, "/?reply-status=404&reply-cookie=cart%3D1&reply-cache=max-age%3D60"), "bob")
	expect.Equal(t, "the status", page.Status, http.StatusNotFound)
	expect.Equal(t, "the app's own cookie is set", page.SetCookie("cart") != nil, true)
	expect.Equal(t, "Cache-Control", strings.Join(page.Header.Values("Cache-Control"), ", "), "max-age=60, private")
	v.wantApp(v.replay(s.URL(shop, "/"), hostCookie, page.SetCookie(hostCookie).Value), "bob")
}

func TestWhenRefreshesAreLostTheOldCookiePassesAndThenASilentTripReplacesIt(t *testing.T) {
	s := onShared(t)
	v := signedIn(t, s, "bob", "public")
	target := s.URL(shop, "/")
	old, lost := v.Cookie(target, hostCookie), 0
	wait.Until(t, "the old cookie lapses", func() error {
		page := v.replay(target, hostCookie, old)
		if page.Status == http.StatusUnauthorized {
			return nil
		}
		if v.wantApp(page, "bob"); page.SetCookie(hostCookie) != nil {
			lost++
		}
		return errors.New("it still passes")
	})
	expect.Equal(t, "it passed again after a lost refresh", lost > 1, true)

	page := v.Open(target)
	v.wantApp(page, "bob")
	expect.Equal(t, "the way led through the portal", passedThrough(page, portal), true)
}

func TestABreakEndsAPublicSignInOnlyAndAFormLeftOpenStillWorks(t *testing.T) {
	s := onShared(t)
	private, public := signedIn(t, s, "bob", "private"), newVisitor(t, s)
	leftOpen := public.wantForm(public.Open(s.URL(wiki, "/draft"))).URL
	public.wantApp(public.signIn(s.URL(shop, "/"), stack.SignInForm("bob", "public")), "bob")

	time.Sleep(idleLimit + time.Second)
	private.wantApp(private.fetch(s.URL(shop, "/")), "bob")
	public.wantKeptOut(public.fetch(s.URL(shop, "/")), http.StatusUnauthorized)
	public.wantForm(public.Open(s.URL(shop, "/")))
	expect.Equal(t, "the URI", public.wantApp(public.Submit(leftOpen, stack.SignInForm("bob", "private")), "bob").URI, "/draft")
}

func TestEmergencyRotationVoidsCookiesAndASilentTripReplacesThem(t *testing.T) {
	s := onOwn(t, "")
	v := signedIn(t, s, "alice", "private")
	target := s.URL(shop, "/orders")
	old := v.Cookie(target, hostCookie)

	keys := stack.KeyStore("private", "1h", 4)
	keys.Annotations = "sealgate.io/emergency-rotation: first-leak"
	s.Apply(t, keys)
	v.awaitStatus(target, http.StatusUnauthorized)

	page := v.Open(target)
	expect.Equal(t, "the URI", v.wantApp(page, "alice").URI, "/orders")
	expect.Equal(t, "the way led through the portal", passedThrough(page, portal), true)
	v.wantKeptOut(v.replay(target, hostCookie, old), http.StatusUnauthorized)
}

func TestActivityDoesNotOutlastTheMaximumSessionAge(t *testing.T) {
	s := onOwn(t, "maxSessionAge: 10s")
	v := signedIn(t, s, "bob", "public")
	v.awaitStatus(s.URL(shop, "/"), http.StatusUnauthorized)
	expect.Says(t, v.wantForm(v.Open(s.URL(shop, "/"))), "reached its time limit")
}

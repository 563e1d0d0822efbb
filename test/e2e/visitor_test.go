//go:build e2e

package e2e_test

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/app"
	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

// visitor is a browser that can tell, from the app's side, whether it got through.
type visitor struct {
	*browser.Browser
	t *testing.T
	s *stack.Stack
}

func newVisitor(t *testing.T, s *stack.Stack, others ...*stack.Proxy) visitor {
	return visitor{s.Browser(t, others...), t, s}
}

// signedIn is a visitor who has signed in to the shop.
func signedIn(t *testing.T, s *stack.Stack, user, computer string) visitor {
	t.Helper()
	v := newVisitor(t, s)
	v.wantApp(v.signIn(s.URL(shop, "/"), credentials(user, computer)), user)
	return v
}

func credentials(user, computer string) url.Values {
	return url.Values{"username": {user}, "password": {stack.Password}, "computer": {computer}, "script": {"1"}}
}

// signIn opens a URL, which must lead to the form, and submits that.
func (v visitor) signIn(target string, fields url.Values) *browser.Page {
	v.t.Helper()
	return v.Submit(v.wantForm(v.Open(target)).URL, fields)
}

// fetch is a script's request, with pairs of header names and values.
func (v visitor) fetch(target string, header ...string) *browser.Page {
	v.t.Helper()
	return v.send(http.MethodGet, target, header...)
}

func (v visitor) send(method, target string, header ...string) *browser.Page {
	v.t.Helper()
	request := browser.Fetch(target)
	request.Method = method
	for pair := range slices.Chunk(header, 2) {
		request.Header[pair[0]] = append(request.Header[pair[0]], pair[1])
	}
	return v.Follow(request)
}

// replay fetches with a cookie and nothing else.
func (v visitor) replay(target, name, value string) *browser.Page {
	v.t.Helper()
	v.Browser = v.s.Browser(v.t)
	return v.fetch(target, "Cookie", name+"="+value)
}

func (v visitor) awaitStatus(target string, want int) {
	v.t.Helper()
	v.await(browser.Fetch(target), want)
}

func (v visitor) awaitSubmission(form string, fields url.Values, want int) {
	v.t.Helper()
	v.await(v.Form(form, fields), want)
}

func (v visitor) await(request browser.Request, want int) {
	v.t.Helper()
	wait.Until(v.t, fmt.Sprintf("%s answers %d", request.URL, want), func() error {
		if page := v.Follow(request); page.Status != want {
			return fmt.Errorf("got %v", page)
		}
		return nil
	})
}

// wantApp returns the request as the app got it. The user "-" is nobody.
func (v visitor) wantApp(page *browser.Page, user string) app.Request {
	v.t.Helper()
	received := v.s.App.Tagged(page.Tag)
	if len(received) != 1 {
		v.t.Fatalf("the app got %d requests, want 1: %v", len(received), page)
	}
	if got := received[0].Header.Values("X-Auth-User"); !slices.Equal(got, []string{user}) {
		v.t.Fatalf("the app saw the user as %q, want %q: %v", got, user, page)
	}
	return received[0]
}

// wantKeptOut requires one of the statuses, and that the app got nothing.
func (v visitor) wantKeptOut(page *browser.Page, statuses ...int) *browser.Page {
	v.t.Helper()
	if received := v.s.App.Tagged(page.Tag); len(received) > 0 {
		v.t.Errorf("the app got %s %s: %v", received[0].Method, received[0].URI, page)
	} else if !slices.Contains(statuses, page.Status) {
		v.t.Errorf("want a status among %v: %v", statuses, page)
	}
	return page
}

func (v visitor) wantForm(page *browser.Page) *browser.Page {
	v.t.Helper()
	if !strings.HasPrefix(page.URL, v.s.URL(portal, "/")) || !strings.Contains(page.Body, `name="password"`) {
		v.t.Fatalf("want the sign-in form: %v", page)
	}
	return page
}

func wantText(t *testing.T, page *browser.Page, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(page.Text(), text) {
			t.Errorf("the page does not say %q: %v", text, page)
		}
	}
}

func wantEqual[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %#v, want %#v", what, got, want)
	}
}

// passedThrough reports whether a host was on the way to a page.
func passedThrough(page *browser.Page, host string) bool {
	return slices.ContainsFunc(page.Trail(), func(step *browser.Page) bool { return strings.HasPrefix(step.URL, "https://"+host+":") })
}

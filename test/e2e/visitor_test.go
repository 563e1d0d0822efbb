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
	"github.com/sealgate/sealgate/test/internal/expect"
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
	v.wantApp(v.signIn(s.URL(shop, "/"), stack.SignInForm(user, computer)), user)
	return v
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
	return expect.Reached(v.t, v.s.App, page, user)
}

// wantKeptOut requires one of the statuses, and that the app got nothing.
func (v visitor) wantKeptOut(page *browser.Page, statuses ...int) *browser.Page {
	v.t.Helper()
	expect.KeptOut(v.t, v.s.App, page)
	if !slices.Contains(statuses, page.Status) {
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

// passedThrough reports whether a host was on the way to a page.
func passedThrough(page *browser.Page, host string) bool {
	return slices.ContainsFunc(page.Trail(), func(step *browser.Page) bool { return strings.HasPrefix(step.URL, "https://"+host+":") })
}

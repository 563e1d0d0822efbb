//go:build e2e

package sources_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/app"
	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/process"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

// visitor is a browser without script, which can stop at any step.
type visitor struct {
	*browser.Browser
	t *testing.T
	s *stack.Stack
}

func (c *company) visitor(t *testing.T, ports ...string) visitor {
	roots := c.Certificate.Roots.Clone()
	roots.AppendCertsFromPEM(c.providerCA(t))
	return visitor{browser.New(t, roots, append(ports, process.Port(c.Proxy.Addr), c.provider.Port)...), t, c.Stack}
}

func (v visitor) home() string { return v.s.URL(shop, "/") }

// choose opens the shop and presses a source's button.
func (v visitor) choose(source string) *browser.Page {
	v.t.Helper()
	return v.Submit(v.Open(v.home()).URL, url.Values{"source": {source}, "computer": {"private"}})
}

// callback signs in at the provider, and returns the URL that it sends the browser to.
func (v visitor) callback(subject string) string {
	v.t.Helper()
	atProvider := v.choose("corp")
	page := v.FollowUntil(v.Form(atProvider.URL, url.Values{"account": {subject}}), func(next string) bool { return strings.Contains(next, "/sources/") })
	if page.Next() == "" {
		v.t.Fatalf("the provider did not send the browser back: %v %v", atProvider, page)
	}
	return page.Next()
}

func (v visitor) signIn(name string) app.Request {
	v.t.Helper()
	return v.wantApp(v.Open(v.callback(name)), name)
}

func (v visitor) wantApp(page *browser.Page, user string) app.Request {
	v.t.Helper()
	return expect.Reached(v.t, v.s.App, page, user)
}

// wantShutOut also asks for the shop afresh, in case the refusal left a sign-in behind.
func (v visitor) wantShutOut(page *browser.Page, words string) {
	v.t.Helper()
	expect.Says(v.t, page, words)
	if again := v.Open(v.home()); !strings.Contains(again.Body, `name="source"`) {
		v.t.Errorf("want the sign-in form: %v", again)
	}
}

// await navigates to a path of the shop until it gives a status.
func (v visitor) await(path string, status int) {
	v.t.Helper()
	v.awaitReply(browser.Navigation(v.s.URL(shop, path)), status)
}

func (v visitor) awaitSignedOut() {
	v.t.Helper()
	v.awaitReply(browser.Fetch(v.home()), http.StatusUnauthorized)
	v.wantShutOut(v.Open(v.home()), "Sign in")
}

func (v visitor) awaitReply(request browser.Request, status int) {
	v.t.Helper()
	wait.Until(v.t, fmt.Sprintf("%s answers %d", request.URL, status), func() error {
		if page := v.Follow(request); page.Status != status || strings.Contains(page.URL, "/sign-in") {
			return fmt.Errorf("got %v", page)
		}
		return nil
	})
}

func awaitCount(t *testing.T, what string, more int, count func() int) {
	t.Helper()
	want := count() + more
	wait.Until(t, what, func() error {
		if got := count(); got < want {
			return fmt.Errorf("%d of %d", got, want)
		}
		return nil
	})
}

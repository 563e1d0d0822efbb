//go:build e2e

package soak_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"

	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/stack"
)

var (
	errSignedOut  = errors.New("asked to sign in")
	errChallenged = errors.New("challenged")
	errLetIn      = errors.New("a new browser was let in on the password alone")
)

// client is a user's browser. It returns errors, since a soak counts them and goes on.
type client struct {
	*browser.Browser
	front *stack.Proxy
	user  string
}

// another is a browser with no cookies, which shares this one's connections.
func (c client) another(user string) client {
	fresh := *c.Browser
	fresh.ClearCookies()
	c.Browser, c.user = &fresh, user
	return c
}

// on is the same browser, with every request going to one replica.
func (c client) on(replica *stack.Stack) client {
	c.Browser = c.Via(replica.Proxy.Addr)
	return c
}

// follow stops at a page, or before a URL that holds stopAt.
func (c client) follow(request browser.Request, stopAt string) (*browser.Page, error) {
	var earlier []*browser.Page
	for len(earlier) < 60 {
		page, err := c.Try(request)
		if err != nil {
			return nil, err
		}
		page.Earlier, earlier = earlier, append(earlier, page)
		next := page.Next()
		if next == "" || stopAt != "" && strings.Contains(next, stopAt) {
			return page, nil
		}
		request = browser.Navigation(next)
	}
	return nil, fmt.Errorf("no end of redirects: %v", earlier[len(earlier)-1])
}

// arrived is nil if the page is the app's, shown to the user.
func (c client) arrived(page *browser.Page, err error) error {
	switch {
	case err != nil:
		return err
	case strings.Contains(page.Body, `<p id="user">`+c.user+`</p>`):
		return nil
	case strings.Contains(page.Body, `name="code"`):
		return fmt.Errorf("%s was %w: %v", c.user, errChallenged, page)
	case page.Status == http.StatusUnauthorized, strings.Contains(page.Body, `name="password"`):
		return fmt.Errorf("%s was %w: %v", c.user, errSignedOut, page)
	}
	return fmt.Errorf("%s did not reach the app: %v", c.user, page)
}

func (c client) fetch(host string) (*browser.Page, error) {
	return c.Try(browser.Fetch(c.front.URL(host, "/")))
}

func (c client) open(host string) (*browser.Page, error) {
	return c.follow(browser.Navigation(c.front.URL(host, "/")), "")
}

func (c client) credentials(computer string) url.Values {
	return url.Values{"username": {c.user}, "password": {stack.Password}, "computer": {computer}}
}

// signIn opens the shop with only a device cookie, if that, and submits the form.
func (c client) signIn(fields url.Values, stopAt string) (*browser.Page, error) {
	c.forgetSignIn()
	form, err := c.open(shop)
	if err = c.arrived(form, err); !errors.Is(err, errSignedOut) {
		return nil, errors.Join(errors.New("found no sign-in form"), err)
	}
	return c.follow(c.Form(form.URL, fields), stopAt)
}

func (c client) forgetSignIn() {
	c.forget(shop, hostCookie)
	c.forget(portal, portalCookie)
}

func (c client) forget(host, name string) {
	c.Jar.SetCookies(&url.URL{Scheme: "https", Host: host}, []*http.Cookie{{Name: name, Path: "/", MaxAge: -1}})
}

// together runs count calls at the same moment, and returns how many reported true.
func together(count int, call func(i int) (bool, error)) (trues int, failure error) {
	var running sync.WaitGroup
	results, errs, start := make([]bool, count), make([]error, count), make(chan struct{})
	for i := range count {
		running.Go(func() {
			<-start
			results[i], errs[i] = call(i)
		})
	}
	close(start)
	running.Wait()
	for i, result := range results {
		if result {
			trues++
		}
		if failure == nil {
			failure = errs[i]
		}
	}
	return trues, failure
}

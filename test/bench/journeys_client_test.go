//go:build bench

package bench

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/internal/surface"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

const travellerHost = "shop.one.test"

// A traveller is a browser and its proxy in one: whatever the URL, it asks the portal's listener.
type traveller struct {
	stack  *stack.Stack
	user   string
	client http.Client
	// cookies are by host, then by name.
	cookies map[string]map[string]string
}

func newTraveller(t *testing.T, s *stack.Stack, user string) *traveller {
	b := &traveller{stack: s, user: user, cookies: map[string]map[string]string{stack.PortalHost: {}, travellerHost: {}}, client: http.Client{
		Transport: &http.Transport{}, Timeout: wait.Patience,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
	t.Cleanup(b.client.CloseIdleConnections)
	return b
}

// signIn loads the form, posts it, and follows redirects up to the portal's home page.
// It begins with no cookie but the device's.
func (b *traveller) signIn() error {
	maps.DeleteFunc(b.cookies[stack.PortalHost], func(name, _ string) bool { return !strings.Contains(name, surface.DeviceCookie) })
	form := b.stack.URL(stack.PortalHost, "/sign-in")
	if status, _, err := b.send(form, nil); err != nil {
		return err
	} else if status != http.StatusOK {
		return fmt.Errorf("%s answered %d", form, status)
	}
	fields := url.Values{"username": {b.user}, "password": {stack.Password}, "computer": {"private"}, "script": {"1"}}
	if err := b.follow(form, fields, b.stack.URL(stack.PortalHost, "/")); err != nil {
		return err
	}
	return b.holds(stack.PortalHost, surface.PortalCookie)
}

// handOff carries the sign-in to a host that has no cookie yet, in three requests.
func (b *traveller) handOff() error {
	clear(b.cookies[travellerHost])
	page := b.stack.URL(travellerHost, "/orders")
	if err := b.follow(b.stack.URL(travellerHost, surface.StartPath+"?"+surface.ReturnParam+"="+url.QueryEscape(page)), nil, page); err != nil {
		return err
	}
	return b.holds(travellerHost, surface.AppCookie)
}

func (b *traveller) holds(host, cookie string) error {
	if b.cookies[host][surface.HostCookiePrefix+cookie] == "" {
		return fmt.Errorf("%s set no cookie %s", host, cookie)
	}
	return nil
}

// follow allows too few redirects for a journey to fail and start again unseen.
func (b *traveller) follow(target string, form url.Values, goal string) error {
	for range 3 {
		status, next, err := b.send(target, form)
		switch {
		case err != nil:
			return err
		case status/100 != 3:
			return fmt.Errorf("%s answered %d", target, status)
		case next == goal:
			return nil
		}
		target, form = next, nil
	}
	return fmt.Errorf("arrived at %s instead of %s", target, goal)
}

// send posts the form if there is one.
func (b *traveller) send(target string, form url.Values) (status int, location string, err error) {
	r, err := http.NewRequest(http.MethodGet, target, strings.NewReader(form.Encode()))
	if err != nil {
		return 0, "", err
	}
	jar := b.cookies[r.URL.Hostname()]
	if jar == nil {
		return 0, "", fmt.Errorf("%s is on none of the journey's hosts", target)
	}
	r.URL.Scheme, r.URL.Host = "http", b.stack.PortalAddr
	r.Header.Set("Sec-Fetch-Mode", "navigate")
	if form != nil {
		r.Method = http.MethodPost
		r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		r.Header.Set("Sec-Fetch-Site", "same-origin")
	}
	for name, value := range jar {
		r.AddCookie(&http.Cookie{Name: name, Value: value})
	}
	reply, err := b.client.Do(r)
	if err != nil {
		return 0, "", err
	}
	defer reply.Body.Close()
	for _, cookie := range reply.Cookies() {
		if jar[cookie.Name] = cookie.Value; cookie.MaxAge < 0 {
			delete(jar, cookie.Name)
		}
	}
	_, err = io.Copy(io.Discard, reply.Body)
	return reply.StatusCode, reply.Header.Get("Location"), err
}

//go:build e2e

package soak_test

import (
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/expect"
)

func (s *site) testStepsOnDifferentReplicas(t *testing.T) {
	c := s.client(t, "traveller")
	form, err := c.on(s.replicas[0]).open(shop)
	expect.NoError(t, err)
	last, err := c.on(s.replicas[1]).follow(c.Form(form.URL, c.credentials("private")), "/.sealgate/callback")
	expect.NoError(t, err)
	page, err := c.on(s.replicas[2]).follow(browser.Navigation(last.Next()), "")
	expect.NoError(t, c.arrived(page, err))
	if len(page.Earlier) != 1 {
		t.Errorf("the ticket was not good at once: %v", page)
	}
	c.wantSignIns(t, 1)
}

func (s *site) testParallelRequests(t *testing.T) {
	c := s.client(t, "tabs")
	fields := c.credentials("private")
	fields.Set("auto_sign_in", "1")
	expect.NoError(t, c.arrived(c.signIn(fields, "")))

	time.Sleep(time.Second)
	refreshes, err := together(20, func(i int) (bool, error) {
		page, err := c.on(s.replicas[i%2]).fetch(shop)
		return err == nil && page.SetCookie(hostCookie) != nil, c.arrived(page, err)
	})
	if err != nil || refreshes == 0 {
		t.Errorf("as a key fell due: %d refreshes, %v", refreshes, err)
	}

	// The second round presents the login key that the first one left.
	for round := range 2 {
		c.forgetSignIn()
		_, err = together(20, func(i int) (bool, error) { return true, c.arrived(c.on(s.replicas[i%2]).open(shop)) })
		expect.NoError(t, err)
		c.wantSignIns(t, round+2)
	}
	for _, replica := range s.replicas {
		if strings.Contains(replica.Server.Output(), "clone-detected") {
			t.Error("parallel tabs were taken for a copied cookie")
		}
	}
}

func (c client) wantSignIns(t *testing.T, want int) {
	t.Helper()
	page := c.Open(c.front.URL(portal, "/account"))
	if got := strings.Count(page.Body, `/end-sign-in"`); got != want {
		t.Errorf("the account has %d sign-ins, want %d: %v", got, want, page)
	}
}

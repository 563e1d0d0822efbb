//go:build e2e

package soak_test

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/stack"
)

const (
	parallelAttempts = 50
	revocationBound  = time.Second
	probePause       = 50 * time.Millisecond
)

// work is one request of an active user.
func (s *soak) work(c client) {
	killed := s.killing.watch()
	page, err := c.fetch(shop)
	s.add(checked)
	switch err = c.arrived(page, err); {
	case errors.Is(err, errSignedOut):
		s.wrong(signedOut, err)
	case err != nil && killed():
		s.add(cutOff)
	case err != nil:
		s.wrong(failedCheck, err)
	case page.SetCookie(hostCookie) != nil:
		s.add(refreshed)
	}
}

// switchApp needs the user's sign-in to be alive in the database too.
func (s *soak) switchApp(c client) error {
	c.forget(wiki, hostCookie)
	err := c.arrived(c.open(wiki))
	if errors.Is(err, errSignedOut) {
		s.wrong(signedOut, err)
		return nil
	} else if err == nil {
		s.add(handedOff)
	}
	return err
}

// journey excuses a failure at the portal only if a replica or the database went away meanwhile.
// No fault excuses letting someone in.
func (s *soak) journey(travel func() error) {
	disturbed := s.disturbing.watch()
	if err := travel(); err != nil && disturbed() && !errors.Is(err, errLetIn) {
		s.add(interrupted)
	} else if err != nil {
		s.wrong(failedJourney, err)
	}
}

// race makes parallel attempts with something that is good once.
func (s *soak) race(raced event, attempt func(i int) (accepted bool, err error)) error {
	accepted, err := together(parallelAttempts, attempt)
	switch {
	case accepted > 1:
		s.wrong(acceptedTwice, fmt.Errorf("%s: accepted %d times", raced, accepted))
	case accepted == 0:
		return errors.Join(fmt.Errorf("%s: never accepted", raced), err)
	case err == nil:
		s.add(raced)
	}
	return err
}

// comeAndGo signs in, redeems the ticket many times at once, and signs out.
func (s *soak) comeAndGo(c client) error {
	last, err := c.signIn(c.credentials("private"), "/.sealgate/callback")
	if err != nil {
		return err
	} else if last.Next() == "" {
		return fmt.Errorf("got no ticket: %v", last)
	}
	if err := s.race(ticketRaced, func(int) (bool, error) {
		page, err := c.Try(browser.Navigation(last.Next()))
		if err == nil && page.Next() == "" {
			err = fmt.Errorf("a ticket led nowhere: %v", page)
		}
		return err == nil && page.SetCookie(hostCookie) != nil, err
	}); err != nil {
		return err
	}

	thief := c.another(c.user)
	thief.Jar, thief.Header = nil, http.Header{}
	for _, host := range []string{shop, portal} {
		for _, cookie := range c.Cookies(s.front.URL(host, "/")) {
			thief.Header.Set("Cookie", strings.TrimPrefix(thief.Header.Get("Cookie")+"; "+cookie.String(), "; "))
		}
	}
	if err := thief.arrived(thief.fetch(shop)); err != nil {
		return fmt.Errorf("a copied cookie before the sign-out: %w", err)
	}
	if page, err := c.Try(c.Form(s.front.URL(portal, "/sign-out"), nil)); err != nil {
		return err
	} else if page.Status != http.StatusSeeOther {
		return fmt.Errorf("signing out: %v", page)
	}
	acknowledged := time.Now()
	refusals, err := together(len(s.replicas), func(i int) (bool, error) {
		wasAway := s.away[i].watch()
		refused, err := s.replay(thief, s.replicas[i], acknowledged)
		if err != nil && wasAway() {
			return false, nil
		}
		return refused, err
	})
	if refusals == len(s.replicas) {
		s.add(revoked)
	}
	return err
}

// replay presents a cookie to a replica until it is refused.
//
// The full soak goes by the clock. The short one shares its machine, so it also
// wants a second's worth of rounds in which the replica answered from the
// database: those take longer when either is starved, but a slow feed gains nothing.
func (s *soak) replay(thief client, replica *stack.Stack, acknowledged time.Time) (refused bool, err error) {
	thief = thief.on(replica)
	for round := 0; ; round++ {
		sent := time.Since(acknowledged)
		switch err := thief.arrived(thief.fetch(shop)); {
		case errors.Is(err, errSignedOut):
			s.refusedAfter(time.Since(acknowledged))
			return true, nil
		case err != nil:
			return false, err
		case sent > revocationBound && (*full || round >= int(revocationBound/probePause)):
			s.wrong(acceptedLate, fmt.Errorf("after %v, by %s", sent, replica.CheckAddr))
			return false, nil
		}
		if _, err := thief.Try(browser.Navigation(s.front.URL(portal, "/sign-out"))); err != nil {
			return false, err
		}
		time.Sleep(probePause)
	}
}

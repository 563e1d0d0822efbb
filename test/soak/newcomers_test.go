//go:build e2e

package soak_test

import (
	"errors"
	"fmt"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"time"

	"github.com/pquerna/otp/totp"

	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/stack"
)

var (
	totpSecret   = regexp.MustCompile(`<code id="secret">([^<]+)`)
	totpState    = regexp.MustCompile(`name="state" value="([^"]+)`)
	recoveryCode = regexp.MustCompile(`<li><code>([^<]+)`)
)

// newcomer holds what the portal has acknowledged to a new user.
type newcomer struct {
	client
	device, secret string
	recoveryCodes  []string
}

// join enrols a device and an authenticator app, and tries one code from many browsers at once.
func (s *soak) join(n *newcomer, byRecoveryCode bool) (err error) {
	if n.device, err = s.deviceOf(n.client); err != nil {
		return err
	}
	if err := n.addAuthenticator(); err != nil {
		return err
	}
	rivals := make([]client, parallelAttempts)
	for i := range rivals {
		if rivals[i], err = n.challenged(); err != nil {
			return err
		}
	}
	code := n.recoveryCodes[0]
	if !byRecoveryCode {
		// The present code went into the set-up.
		if code, err = totp.GenerateCode(n.secret, time.Now().Add(30*time.Second)); err != nil {
			return err
		}
	}
	return s.race(codeRaced, func(i int) (bool, error) { return rivals[i].answer(code) })
}

// deviceOf signs in with the password alone, and returns the device that the app is told of.
func (s *soak) deviceOf(c client) (string, error) {
	page, err := c.signIn(c.credentials("private"), "")
	if err := c.arrived(page, err); err != nil {
		return "", err
	}
	device := s.App.Tagged(page.Tag)[0].Header.Get("X-Auth-Device")
	if device == "-" {
		return "", errors.New("the device is not known")
	}
	return device, nil
}

func (n *newcomer) addAuthenticator() error {
	target := n.front.URL(portal, "/account/authenticator")
	page, err := n.Try(browser.Navigation(target))
	if err != nil {
		return err
	}
	secret, state := totpSecret.FindStringSubmatch(page.Body), totpState.FindStringSubmatch(page.Body)
	if secret == nil || state == nil {
		return fmt.Errorf("found no secret: %v", page)
	}
	n.secret = secret[1]
	code, err := totp.GenerateCode(n.secret, time.Now())
	if err != nil {
		return err
	}
	if page, err = n.Try(n.Form(target, url.Values{"state": {html.UnescapeString(state[1])}, "code": {code}})); err != nil {
		return err
	}
	for _, match := range recoveryCode.FindAllStringSubmatch(page.Body, -1) {
		n.recoveryCodes = append(n.recoveryCodes, match[1])
	}
	if n.recoveryCodes == nil {
		return fmt.Errorf("found no recovery codes: %v", page)
	}
	return nil
}

// challenged returns another browser of the user's, which is asked for a code.
func (c client) challenged() (client, error) {
	c = c.another(c.user)
	if err := c.arrived(c.follow(c.Form(c.front.URL(portal, "/sign-in"), c.credentials("public")), "")); err == nil {
		return c, errLetIn
	} else if !errors.Is(err, errChallenged) {
		return c, errors.Join(errors.New("a new browser was not challenged"), err)
	}
	return c, nil
}

func (c client) answer(code string) (accepted bool, err error) {
	page, err := c.follow(c.Form(c.front.URL(portal, "/continue"), url.Values{"code": {code}}), "")
	if err != nil {
		return false, err
	}
	if accepted = page.SetCookie(portalCookie) != nil; !accepted && page.Status != http.StatusUnauthorized {
		err = fmt.Errorf("a code was neither accepted nor refused: %v", page)
	}
	return accepted, err
}

// findAgain uses each thing that was acknowledged.
func (s *soak) findAgain(n *newcomer, replica *stack.Stack) {
	if n.device != "" {
		if device, err := s.deviceOf(n.on(replica)); device != n.device {
			s.wrong(lost, errors.Join(fmt.Errorf("%s's device is %q, and was %q", n.user, device, n.device), err))
		} else {
			s.add(deviceKept)
		}
	}
	if n.recoveryCodes != nil {
		accepted := false
		other, err := n.on(replica).challenged()
		if err == nil {
			accepted, err = other.answer(n.recoveryCodes[1])
		}
		if accepted {
			s.add(factorKept)
		} else {
			s.wrong(lost, errors.Join(fmt.Errorf("%s's recovery code does not work", n.user), err))
		}
	}
}

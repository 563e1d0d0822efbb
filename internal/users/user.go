// Package users reads the list of local accounts.
package users

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/sealgate/sealgate/internal/hostname"
	"github.com/sealgate/sealgate/internal/surface"
)

// Limits in bytes, which keep a user's cookie and headers small.
const (
	MaxNameLength  = 128
	MaxGroupLength = 256
	MaxEmailLength = 254
)

// User is a local account.
type User struct {
	Username     string   `json:"username"`
	PasswordHash string   `json:"passwordHash"`
	Email        string   `json:"email,omitempty"`
	Phone        string   `json:"phone,omitempty"`
	Groups       []string `json:"groups,omitempty"`
	Disabled     bool     `json:"disabled,omitempty"`
}

// Fold gives one form to all the ways of typing a user name.
func Fold(name string) string {
	return strings.TrimSpace(norm.NFKC.String(cases.Fold().String(norm.NFKC.String(name))))
}

// CheckName refuses a user or group name that an app could misread in a header.
func CheckName(name string, limit int) error {
	switch {
	case name == "" || name == surface.NoValue:
		return fmt.Errorf("must not be empty or %q", surface.NoValue)
	case len(name) > limit:
		return fmt.Errorf("must be at most %d bytes long", limit)
	case name != strings.TrimSpace(name):
		return errors.New("must not start or end with a space")
	case strings.ContainsFunc(name, func(r rune) bool { return r == ',' || !unicode.IsGraphic(r) }):
		return errors.New("must hold no comma and no control character")
	}
	return nil
}

// CanonicalEmail returns a plain address with its domain in canonical form. It
// refuses quoted and routed forms, whose domain readers disagree about.
func CanonicalEmail(address string) (string, error) {
	local, domain, _ := strings.Cut(address, "@")
	domain, err := hostname.Canonical(domain)
	odd := func(r rune) bool {
		return !unicode.IsGraphic(r) || unicode.IsSpace(r) || strings.ContainsRune(`"(),:;<>[\]`, r)
	}
	if err != nil || local == "" || strings.ContainsFunc(local, odd) || len(local)+1+len(domain) > MaxEmailLength {
		return "", errors.New("must be one plain address, such as alice@example.com")
	}
	return local + "@" + domain, nil
}

var e164 = regexp.MustCompile(`^\+[1-9][0-9]{1,14}$`)

// CanonicalPhone returns a number in E.164 form, without its spaces and hyphens.
func CanonicalPhone(number string) (string, error) {
	number = strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Zs, unicode.Pd) {
			return -1
		}
		return r
	}, number)
	if !e164.MatchString(number) {
		return "", errors.New(`must be a + and then up to 15 digits that start with the country code, such as "+1 202 555 0100"`)
	}
	return number, nil
}

// Package ldap signs users in against an LDAP directory or Active Directory.
package ldap

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	goldap "github.com/go-ldap/ldap/v3"

	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/upstream"
	"github.com/sealgate/sealgate/internal/users"
)

// maxLoginLength has room for a mail address.
const maxLoginLength = 256

// Source is one directory. Each call has a connection of its own, so no call can
// run with the rights of another's user.
type Source struct {
	settings *compiled.LDAP
}

// New does no I/O.
func New(settings *compiled.LDAP) *Source { return &Source{settings: settings} }

// Authenticate finds the user's entry with the bind account, and binds as it.
func (s *Source) Authenticate(ctx context.Context, username, password string) (upstream.User, error) {
	username = strings.TrimSpace(username)
	// A directory takes a bind with no password for an anonymous one, and says yes.
	// One that reads passwords as C strings would take a leading NUL for none.
	if password == "" || strings.ContainsRune(password, 0) {
		return upstream.User{}, refused("the password is empty or holds a NUL")
	}
	if username == "" || len(username) > maxLoginLength || !utf8.ValidString(username) || strings.ContainsFunc(username, unicode.IsControl) {
		return upstream.User{}, refused("no account can have that name")
	}
	var user upstream.User
	err := s.connected(ctx, func(c *connection) error {
		// The entry is read before the bind, so that a password changed in between
		// cannot leave the old password's sign-in with the new one's Credential.
		entry, err := c.findUser(loginFilter(s.settings.Users.Login, username))
		if err != nil {
			return err
		}
		if !hasLogin(entry, s.settings.Users.Login, username) {
			return refused("the name is not spelled as in the directory")
		}
		if err := c.bindUser(entry.DN, password); err != nil {
			return err
		}
		// Recheck has only the bind account's rights, and must see the same groups.
		if err := c.bindSearcher(); err != nil {
			return err
		}
		user, err = c.describe(entry, time.Now())
		return err
	})
	return user, err
}

// Recheck finds the user again by their lasting ID, wherever the entry has moved.
func (s *Source) Recheck(ctx context.Context, last upstream.User) (upstream.User, error) {
	filter, err := subjectFilter(s.settings.Users.ID, last.Subject)
	if err != nil {
		return upstream.User{}, err
	}
	var user upstream.User
	err = s.connected(ctx, func(c *connection) error {
		entry, err := c.findUser(filter)
		if errors.Is(err, errNoSuchUser) {
			// A directory that hides its entries answers just as if the user were gone.
			if err := c.checkBase("users.baseDN", s.settings.Users.BaseDN); err != nil {
				return err
			}
		}
		if err != nil {
			return err
		}
		if err := c.checkLockout(entry, time.Now()); err != nil {
			return err
		}
		user, err = c.describe(entry, time.Now())
		return err
	})
	return user, err
}

// Probe binds, and reads both base DNs and a few users.
func (s *Source) Probe(ctx context.Context) error {
	return s.connected(ctx, func(c *connection) error {
		if err := c.checkUsers(); err != nil {
			return err
		}
		if groups := s.settings.Groups; groups != nil && !groups.MemberOf {
			return c.checkBase("groups.baseDN", groups.BaseDN)
		}
		return nil
	})
}

func loginFilter(attributes []string, username string) string {
	var filter strings.Builder
	for _, attribute := range attributes {
		filter.WriteString(equals(attribute, username))
	}
	return "(|" + filter.String() + ")"
}

// hasLogin is stricter than directories, which ignore extra spaces or accents. Each
// such spelling would have its own allowance of wrong passwords.
func hasLogin(entry *goldap.Entry, attributes []string, username string) bool {
	typed := users.Fold(username)
	return slices.ContainsFunc(attributes, func(attribute string) bool {
		return slices.ContainsFunc(entry.GetEqualFoldAttributeValues(attribute), func(value string) bool { return users.Fold(value) == typed })
	})
}

// equals is the only way that a value gets into a filter.
func equals(attribute, value string) string {
	return "(" + attribute + "=" + goldap.EscapeFilter(value) + ")"
}

func refused(why string) error { return fmt.Errorf("%w: %s", upstream.ErrRefused, why) }

package ldap

import (
	"errors"
	"fmt"

	goldap "github.com/go-ldap/ldap/v3"
)

// probedUsers is how many entries a probe reads. Any one may lack an attribute.
const probedUsers = 20

var errNoSuchUser = refused("no account matches")

// request follows no alias. Nothing follows a referral either, which would take
// the bind account's password to a host that the admin did not name.
func request(base string, scope int, filter string, attributes ...string) *goldap.SearchRequest {
	return &goldap.SearchRequest{BaseDN: base, Scope: scope, DerefAliases: goldap.NeverDerefAliases, Filter: filter, Attributes: attributes}
}

// searchUsers returns up to limit of the users that filter selects.
func (c *connection) searchUsers(filter string, limit int) ([]*goldap.Entry, error) {
	search := request(c.Users.BaseDN, goldap.ScopeWholeSubtree, "(&"+c.Users.Filter+filter+")", c.userAttributes()...)
	search.SizeLimit = limit
	result, err := c.conn.Search(search)
	// A lower limit of the directory's own must not pass two matches off as one.
	if err != nil && (!goldap.IsErrorWithCode(err, goldap.LDAPResultSizeLimitExceeded) || result == nil || len(result.Entries) < 2) {
		return nil, c.searchError("users.baseDN", c.Users.BaseDN, err)
	}
	return result.Entries, nil
}

func (c *connection) findUser(filter string) (*goldap.Entry, error) {
	entries, err := c.searchUsers(filter, 2)
	switch {
	case err != nil:
		return nil, err
	case len(entries) == 0:
		return nil, errNoSuchUser
	case len(entries) > 1:
		return nil, refused(fmt.Sprintf("more than one account matches, among them %q and %q", entries[0].DN, entries[1].DN))
	}
	return entries[0], nil
}

func (c *connection) checkBase(field, base string) error {
	const noAttributes = "1.1"
	result, err := c.conn.Search(request(base, goldap.ScopeBaseObject, "(objectClass=*)", noAttributes))
	if err != nil {
		return c.searchError(field, base, err)
	}
	if len(result.Entries) == 0 {
		return fmt.Errorf("%s may not read %s %q: grant it that", c.searcher(), field, base)
	}
	return nil
}

func (c *connection) checkUsers() error {
	entries, err := c.searchUsers("("+c.Users.Name+"=*)", probedUsers)
	if err != nil {
		return err
	}
	if len(entries) == 0 {
		return fmt.Errorf("%s sees no entry under %q that matches %s and has %s: check schema, users.baseDN, users.filter and users.nameAttribute, and its rights",
			c.searcher(), c.Users.BaseDN, c.Users.Filter, c.Users.Name)
	}
	for _, entry := range entries {
		if err = c.checkReadable(entry); err == nil {
			break
		}
	}
	return err
}

func (c *connection) searchError(field, base string, err error) error {
	switch {
	case goldap.IsErrorAnyOf(err, goldap.LDAPResultNoSuchObject, goldap.LDAPResultReferral):
		return fmt.Errorf("%s %q is not there, or %s may not see it", field, base, c.searcher())
	case goldap.IsErrorWithCode(err, goldap.LDAPResultSizeLimitExceeded):
		return errors.New("its size limit cut short the search of " + field + ": raise the limit for " + c.searcher())
	}
	return fmt.Errorf("searching %s %q as %s: %w", field, base, c.searcher(), err)
}

package ldap

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	goldap "github.com/go-ldap/ldap/v3"

	"github.com/sealgate/sealgate/internal/upstream"
)

func (c *connection) userAttributes() []string {
	attributes := slices.Concat([]string{c.Users.ID, c.Users.Name, c.Users.Email, c.Users.Phone, pwdLastSet, pwdChangedTime}, c.Users.Login, stateAttributes)
	if c.Groups != nil && c.Groups.MemberOf {
		attributes = append(attributes, memberOf)
	}
	slices.Sort(attributes)
	return slices.DeleteFunc(slices.Compact(attributes), func(name string) bool { return name == "" })
}

// checkReadable's error is no refusal, since the likely cause is a setting or the bind account's rights.
func (c *connection) checkReadable(entry *goldap.Entry) error {
	missing := func(attribute, fix string) error {
		return fmt.Errorf("%s sees no %s on %q: %s", c.searcher(), attribute, entry.DN, fix)
	}
	switch {
	case first(entry, c.Users.ID) == "":
		return missing(c.Users.ID, "check schema and users.idAttribute, and its rights")
	case first(entry, c.Users.Name) == "":
		return missing(c.Users.Name, "check schema and users.nameAttribute, and its rights")
	case c.ActiveDirectory && first(entry, userAccountControl) == "":
		return missing(userAccountControl, "let it read that, or disabled accounts would go unnoticed")
	}
	return nil
}

// describe refuses an account that may not sign in now.
func (c *connection) describe(entry *goldap.Entry, now time.Time) (upstream.User, error) {
	if err := c.checkReadable(entry); err != nil {
		return upstream.User{}, err
	}
	if why := barred(entry, now); why != "" {
		return upstream.User{}, refused(why)
	}
	user := upstream.User{
		Subject:    subject(first(entry, c.Users.ID)),
		Name:       nameOf(entry, c.Users.Name),
		Email:      first(entry, c.Users.Email),
		Phone:      first(entry, c.Users.Phone),
		Credential: cmp.Or(first(entry, pwdLastSet), first(entry, pwdChangedTime)),
	}
	var err error
	if user.Groups, err = c.groupsOf(entry, user.Name); err != nil {
		return upstream.User{}, err
	}
	return user, nil
}

func first(entry *goldap.Entry, attribute string) string {
	return entry.GetEqualFoldAttributeValue(attribute)
}

// nameOf chooses among several values, which come in no set order: the one in
// the entry's DN, or else the least.
func nameOf(entry *goldap.Entry, attribute string) string {
	values := entry.GetEqualFoldAttributeValues(attribute)
	if len(values) == 0 {
		return ""
	}
	if dn, err := goldap.ParseDN(entry.DN); err == nil {
		if i := slices.IndexFunc(values, func(value string) bool { return strings.EqualFold(value, leafName(dn)) }); i >= 0 {
			return values[i]
		}
	}
	return slices.Min(values)
}

func leafName(dn *goldap.DN) string {
	if len(dn.RDNs) == 0 || len(dn.RDNs[0].Attributes) == 0 {
		return ""
	}
	return dn.RDNs[0].Attributes[0].Value
}

// binaryMark starts a subject that is written in hex, as most objectGUIDs are.
const binaryMark = "#"

func subject(id string) string {
	if !utf8.ValidString(id) || strings.HasPrefix(id, binaryMark) || strings.ContainsFunc(id, func(r rune) bool { return !unicode.IsPrint(r) }) {
		return binaryMark + hex.EncodeToString([]byte(id))
	}
	return id
}

func subjectFilter(attribute, subject string) (string, error) {
	if encoded, ok := strings.CutPrefix(subject, binaryMark); ok {
		id, err := hex.DecodeString(encoded)
		if err != nil {
			return "", refused("the subject is not one of this directory's")
		}
		subject = string(id)
	}
	return equals(attribute, subject), nil
}

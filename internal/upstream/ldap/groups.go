package ldap

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	goldap "github.com/go-ldap/ldap/v3"
)

const (
	memberOf = "memberOf"
	// pageSize is under the limits of OpenLDAP (500) and Active Directory (1,000).
	pageSize = 250
	// inChain is Active Directory's matching rule for membership at any depth.
	inChain = ":1.2.840.113556.1.4.1941:"
)

// groupsOf returns all of a user's groups or an error, never a part: a rule may deny by group.
func (c *connection) groupsOf(user *goldap.Entry, name string) (groups []string, err error) {
	switch {
	case c.Groups == nil:
	case c.Groups.MemberOf:
		groups, err = c.listedGroups(user)
	default:
		groups, err = c.searchGroups(user.DN, name)
	}
	slices.Sort(groups)
	return slices.Compact(groups), err
}

func (c *connection) searchGroups(dn, name string) ([]string, error) {
	member := equals(c.Groups.Member, dn)
	if c.Groups.Nested {
		member = equals(c.Groups.Member+inChain, dn)
	} else if strings.EqualFold(c.Groups.Member, "memberUid") {
		member = equals(c.Groups.Member, name)
	}
	result, err := c.conn.SearchWithPaging(request(c.Groups.BaseDN, goldap.ScopeWholeSubtree, "(&"+c.Groups.Filter+member+")", c.Groups.Name), pageSize)
	if err != nil {
		return nil, c.searchError("groups.baseDN", c.Groups.BaseDN, err)
	}
	var groups []string
	for _, entry := range result.Entries {
		group := nameOf(entry, c.Groups.Name)
		if group == "" {
			return nil, fmt.Errorf("%s sees no %s on the group %q: check groups.nameAttribute and groups.filter, and its rights", c.searcher(), c.Groups.Name, entry.DN)
		}
		groups = append(groups, group)
	}
	return groups, nil
}

// listedGroups leaves out groups outside the base, where anyone might make an "admins".
func (c *connection) listedGroups(user *goldap.Entry) ([]string, error) {
	base, err := goldap.ParseDN(c.Groups.BaseDN)
	if err != nil {
		return nil, fmt.Errorf("groups.baseDN: %w", err)
	}
	values, err := allValues(user, memberOf, func(part string) (*goldap.SearchResult, error) {
		return c.conn.Search(request(user.DN, goldap.ScopeBaseObject, "(objectClass=*)", part))
	})
	if err != nil {
		return nil, fmt.Errorf("reading %s of %q: %w", memberOf, user.DN, err)
	}
	var groups []string
	for _, value := range values {
		dn, err := goldap.ParseDN(value)
		if err != nil {
			return nil, fmt.Errorf("%s of %q holds %q, which is no DN", memberOf, user.DN, value)
		}
		if base.AncestorOfFold(dn) || base.EqualFold(dn) {
			groups = append(groups, leafName(dn))
		}
	}
	return groups, nil
}

// allValues reads an attribute that Active Directory may send in parts, named
// memberOf;range=0-1499 and so on until memberOf;range=3000-*.
func allValues(entry *goldap.Entry, attribute string, read func(part string) (*goldap.SearchResult, error)) ([]string, error) {
	values := slices.Clone(entry.GetEqualFoldAttributeValues(attribute))
	prefix := strings.ToLower(attribute) + ";range="
	for next := 0; ; {
		i := slices.IndexFunc(entry.Attributes, func(a *goldap.EntryAttribute) bool { return strings.HasPrefix(strings.ToLower(a.Name), prefix) })
		if i < 0 && next == 0 {
			return values, nil
		} else if i < 0 {
			return nil, fmt.Errorf("the values from %d on are missing", next)
		}
		part := entry.Attributes[i]
		values = append(values, part.Values...)
		_, end, _ := strings.Cut(part.Name[len(prefix):], "-")
		if end == "*" {
			return values, nil
		}
		last, err := strconv.Atoi(end)
		if err != nil || last < next {
			return nil, fmt.Errorf("the range %q makes no sense", part.Name)
		}
		next = last + 1
		result, err := read(fmt.Sprintf("%s;range=%d-*", attribute, next))
		if err != nil {
			return nil, err
		}
		if entry = new(goldap.Entry); len(result.Entries) == 1 {
			entry = result.Entries[0]
		}
	}
}

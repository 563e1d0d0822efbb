// Package identity says who a user is, and asks the Realm's sources.
package identity

import (
	"iter"
	"slices"
	"strings"
)

// User is a person as rules and apps see them.
type User struct {
	Source string
	// Name and Groups carry the source's prefix.
	Name   string
	Email  string
	Groups Groups
}

// EmailDomain is the canonical domain of the user's address, or "".
func (u *User) EmailDomain() string {
	_, domain, _ := strings.Cut(u.Email, "@")
	return domain
}

// Groups is a list of names joined by commas, which no name contains. It is
// kept as the X-Auth-Groups header needs it.
type Groups string

// JoinGroups makes a list of names.
func JoinGroups(names []string) Groups { return Groups(strings.Join(names, ",")) }

// All yields each name.
func (g Groups) All() iter.Seq[string] {
	return strings.FieldsFuncSeq(string(g), func(r rune) bool { return r == ',' })
}

// List returns the names, and is never nil.
func (g Groups) List() []string { return slices.AppendSeq([]string{}, g.All()) }

// Choices are the user's answers on the sign-in page.
type Choices struct {
	Private bool
	Light   bool
}

// Computer is "private" or "public".
func (c Choices) Computer() string {
	if c.Private {
		return "private"
	}
	return "public"
}

// Client is "light" or "full".
func (c Choices) Client() string {
	if c.Light {
		return "light"
	}
	return "full"
}

// Key names an account for good. One source's alice is not another's.
type Key struct {
	Source  string `json:"source"`
	Subject string `json:"subject"`
}

package ldap

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	goldap "github.com/go-ldap/ldap/v3"

	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/upstream"
)

// What OpenLDAP can show is tested against it, in test/directory. These are the
// forms that only other directories use.

func entryWith(lines ...string) *goldap.Entry {
	values := map[string][]string{}
	for _, line := range lines {
		attribute, value, _ := strings.Cut(line, ": ")
		values[attribute] = append(values[attribute], value)
	}
	return goldap.NewEntry("CN=Alice,DC=corp", values)
}

func TestActiveDirectoryAccountStates(t *testing.T) {
	c := connection{LDAP: &compiled.LDAP{ActiveDirectory: true, Users: compiled.LDAPUsers{ID: "objectGUID", Name: "sAMAccountName"}}}
	describe := func(lines ...string) (upstream.User, error) {
		lines = append(lines, "objectGUID: \xff)", "sAMAccountName: alice", "pwdLastSet: 7")
		return c.describe(entryWith(lines...), time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC))
	}
	for line, why := range map[string]string{
		"accountExpires: 0":                      "",
		"accountExpires: 9223372036854775807":    "",
		"accountExpires: 134116992010000000":     "",
		"accountExpires: 134116992000000000":     "expired",
		"userAccountControl: 66050":              "disabled",
		"msDS-User-Account-Control-Computed: 16": "locked",
		"nsAccountLock: TRUE":                    "disabled",
	} {
		user, err := describe(line, "userAccountControl: 512")
		if why == "" && (err != nil || user.Credential != "7") || why != "" && (!errors.Is(err, upstream.ErrRefused) || !strings.Contains(err.Error(), why)) {
			t.Errorf("%s: got %+v, %v; want %q", line, user, err, why)
		}
	}
	if _, err := describe(); err == nil || errors.Is(err, upstream.ErrRefused) {
		t.Errorf("an account whose state is hidden gives %v, want a fault", err)
	}
}

func TestSubjectsAreStoredAsTextAndFindTheirEntry(t *testing.T) {
	for _, test := range []struct{ id, subject, filter string }{
		{"ab-12", "ab-12", `(id=ab-12)`},
		{"\xff\x00*)", "#ff002a29", `(id=\ff\00\2a\29)`},
		{"#61", "#233631", `(id=#61)`},
	} {
		if filter, err := subjectFilter("id", test.subject); subject(test.id) != test.subject || filter != test.filter || err != nil {
			t.Errorf("%q: subject %q, filter %q, %v", test.id, subject(test.id), filter, err)
		}
	}
}

func TestValuesSentInRangesAreReadWholeOrNotAtAll(t *testing.T) {
	parts := map[string]*goldap.Entry{
		"memberOf;range=1-*": entryWith("memberOf;range=1-2: b", "memberOf;range=1-2: c"),
		"memberOf;range=3-*": entryWith("memberOf;range=3-*: d"),
	}
	read := func() ([]string, error) {
		return allValues(entryWith("memberOf;range=0-0: a"), memberOf, func(part string) (*goldap.SearchResult, error) {
			return &goldap.SearchResult{Entries: []*goldap.Entry{parts[part]}}, nil
		})
	}
	if values, err := read(); err != nil || !slices.Equal(values, []string{"a", "b", "c", "d"}) {
		t.Errorf("got %v, %v", values, err)
	}
	for _, last := range []*goldap.Entry{entryWith(), entryWith("memberOf;range=1-2: b")} {
		parts["memberOf;range=3-*"] = last
		if values, err := read(); err == nil {
			t.Errorf("a part of the values passed for all: %v", values)
		}
	}
}

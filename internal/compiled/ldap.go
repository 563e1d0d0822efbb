package compiled

import (
	"time"

	"github.com/sealgate/sealgate/internal/keyring"
)

// LDAP is a directory, with every default filled in.
type LDAP struct {
	// Address is a host and a port.
	Address  string       `json:"address"`
	Security LDAPSecurity `json:"security"`
	// CA is PEM certificates; nil means the system's.
	CA []byte `json:"ca,omitempty"`
	// BindDN is empty for anonymous searches.
	BindDN       string         `json:"bindDN,omitempty"`
	BindPassword keyring.Secret `json:"bindPassword,omitempty"`
	Timeout      time.Duration  `json:"timeout"`
	// ActiveDirectory means that every account must show its state.
	ActiveDirectory bool        `json:"activeDirectory,omitempty"`
	Users           LDAPUsers   `json:"users"`
	Groups          *LDAPGroups `json:"groups,omitempty"`
}

// LDAPSecurity is how the connection to a directory is protected.
type LDAPSecurity string

// The kinds of protection.
const (
	LDAPS         LDAPSecurity = "LDAPS"
	LDAPStartTLS  LDAPSecurity = "StartTLS"
	LDAPPlaintext LDAPSecurity = "Plaintext"
)

// LDAPUsers says where accounts are, and names their attributes.
type LDAPUsers struct {
	BaseDN string   `json:"baseDN"`
	Filter string   `json:"filter"`
	Login  []string `json:"login"`
	Name   string   `json:"name"`
	ID     string   `json:"id"`
	Email  string   `json:"email,omitempty"`
	Phone  string   `json:"phone,omitempty"`
}

// LDAPGroups says where groups are. With MemberOf, only BaseDN applies.
type LDAPGroups struct {
	BaseDN   string `json:"baseDN"`
	MemberOf bool   `json:"memberOf,omitempty"`
	Filter   string `json:"filter,omitempty"`
	Member   string `json:"member,omitempty"`
	Name     string `json:"name,omitempty"`
	Nested   bool   `json:"nested,omitempty"`
}

package compile

import (
	"cmp"
	"net"
	"regexp"
	"strings"

	"github.com/go-ldap/ldap/v3"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

type ldapDefaults struct {
	userFilter          string
	name, id, groupName v1alpha1.LDAPAttribute
	otherLogins         []string
}

var ldapSchemas = map[v1alpha1.LDAPSchema]ldapDefaults{
	v1alpha1.LDAPOpenLDAP: {userFilter: "(objectClass=person)", name: "uid", id: "entryUUID", groupName: "cn"},
	v1alpha1.LDAPActiveDirectory: {
		userFilter: "(&(objectCategory=person)(objectClass=user))", name: "sAMAccountName", id: "objectGUID",
		groupName: "sAMAccountName", otherLogins: []string{"userPrincipalName"},
	},
}

// compileLDAP returns nil after any problem: a source must not search
// anonymously for want of its password, or trust the system's roots in place of its CA.
func compileLDAP(spec *v1alpha1.LDAPSource, field string, secrets Secrets, found *problems) *compiled.LDAP {
	before := len(*found)
	defaults := ldapSchemas[spec.Schema]
	directory := &compiled.LDAP{
		CA:              secrets.certificates(spec.CASecretRef, field+".caSecretRef", found),
		BindDN:          spec.BindDN,
		BindPassword:    secrets.credential(spec.BindPasswordSecretRef, field+".bindPasswordSecretRef", found),
		Timeout:         spec.Timeout.Duration,
		ActiveDirectory: spec.Schema == v1alpha1.LDAPActiveDirectory,
		Users:           compileLDAPUsers(spec.Users, defaults, field+".users", found),
		Groups:          compileLDAPGroups(spec.Groups, defaults, field+".groups", found),
	}
	directory.Address, directory.Security = ldapAddress(spec, field+".url", found)
	if len(*found) > before {
		return nil
	}
	return directory
}

func ldapAddress(spec *v1alpha1.LDAPSource, field string, found *problems) (string, compiled.LDAPSecurity) {
	server, ok := parseServerURL(spec.URL)
	if !ok {
		found.add(v1alpha1.ReasonInvalidSpec, field, "%q must have a host, and may have a port from 1 to 65535, such as ldaps://ldap.example.com:636", spec.URL)
		return "", ""
	}
	port, security := "389", compiled.LDAPStartTLS
	if server.scheme == "ldaps" {
		port, security = "636", compiled.LDAPS
	} else if spec.InsecurePlaintext {
		security = compiled.LDAPPlaintext
	}
	return net.JoinHostPort(server.host, cmp.Or(server.port, port)), security
}

func compileLDAPUsers(spec v1alpha1.LDAPUsers, defaults ldapDefaults, field string, found *problems) compiled.LDAPUsers {
	accounts := compiled.LDAPUsers{
		BaseDN: ldapDN(spec.BaseDN, field+".baseDN", found),
		Filter: ldapFilter(cmp.Or(spec.Filter, defaults.userFilter), field+".filter", found),
		Name:   string(cmp.Or(spec.NameAttribute, defaults.name)),
		ID:     string(cmp.Or(spec.IDAttribute, defaults.id)),
		Email:  string(spec.EmailAttribute),
		Phone:  string(spec.PhoneAttribute),
	}
	for _, attribute := range spec.LoginAttributes {
		accounts.Login = append(accounts.Login, string(attribute))
	}
	if accounts.Login == nil {
		accounts.Login = append([]string{accounts.Name}, defaults.otherLogins...)
	}
	return accounts
}

func compileLDAPGroups(spec *v1alpha1.LDAPGroups, defaults ldapDefaults, field string, found *problems) *compiled.LDAPGroups {
	if spec == nil {
		return nil
	}
	base := ldapDN(spec.BaseDN, field+".baseDN", found)
	if spec.Lookup == v1alpha1.LDAPGroupMemberOf {
		return &compiled.LDAPGroups{BaseDN: base, MemberOf: true}
	}
	return &compiled.LDAPGroups{
		BaseDN: base,
		Filter: ldapFilter(cmp.Or(spec.Filter, "(objectClass=*)"), field+".filter", found),
		Member: string(cmp.Or(spec.MemberAttribute, "member")),
		Name:   string(cmp.Or(spec.NameAttribute, defaults.groupName)),
		Nested: spec.Nested,
	}
}

func ldapDN(dn, field string, found *problems) string {
	if parsed, err := ldap.ParseDN(dn); err != nil || len(parsed.RDNs) == 0 {
		found.add(v1alpha1.ReasonInvalidSpec, field, "%q must be a DN, such as ou=people,dc=example,dc=com", dn)
	}
	return strings.TrimSpace(dn)
}

var (
	// Other products put the user's name into the filter, as %s, {0} or {{username}}.
	// Here that would be a valid filter that matches nobody.
	placeholder = regexp.MustCompile(`=(%[a-z]|%?\{+[^()]*\})`)
	// A value cannot hold a bare parenthesis, so space before an opening one is only layout.
	filterLayout = regexp.MustCompile(`\s+(\()|(\))\s+`)
)

func ldapFilter(filter, field string, found *problems) string {
	filter = filterLayout.ReplaceAllString(strings.TrimSpace(filter), "$1$2")
	if !strings.HasPrefix(filter, "(") {
		filter = "(" + filter + ")"
	}
	if placeholder.MatchString(filter) {
		found.add(v1alpha1.ReasonInvalidSpec, field, "%q has a placeholder: remove that part, since Sealgate adds the user to the filter itself", filter)
	} else if _, err := ldap.CompileFilter(filter); err != nil {
		found.add(v1alpha1.ReasonInvalidSpec, field, "%q must be an LDAP filter, such as (&(objectClass=person)(ou=sales)): check its parentheses", filter)
	}
	return filter
}

//go:build e2e

package slapd

import (
	"strings"
	"testing"

	"github.com/go-ldap/ldap/v3"

	"github.com/sealgate/sealgate/test/internal/expect"
)

// UserDN is where AddUser puts a user.
func UserDN(name string) string { return "uid=" + ldap.EscapeDN(name) + "," + People }

// GroupDN is where AddGroup puts a group.
func GroupDN(name string) string { return "cn=" + ldap.EscapeDN(name) + "," + Groups }

// AddUser adds a person, with further lines of "attribute: value".
func (s *Server) AddUser(t testing.TB, name, password string, lines ...string) {
	t.Helper()
	s.Add(t, UserDN(name), append(lines, "objectClass: inetOrgPerson", "objectClass: shadowAccount", "cn: "+name, "sn: "+name, "userPassword: "+password)...)
}

// AddGroup adds a group of users.
func (s *Server) AddGroup(t testing.TB, name string, users ...string) {
	t.Helper()
	lines := []string{"objectClass: groupOfNames"}
	for _, user := range users {
		lines = append(lines, "member: "+UserDN(user))
	}
	s.Add(t, GroupDN(name), lines...)
}

// Add adds an entry from lines of "attribute: value".
func (s *Server) Add(t testing.TB, dn string, lines ...string) {
	t.Helper()
	values := map[string][]string{}
	for _, line := range lines {
		attribute, value, _ := strings.Cut(line, ": ")
		values[attribute] = append(values[attribute], value)
	}
	request := ldap.NewAddRequest(dn, nil)
	for attribute := range values {
		request.Attribute(attribute, values[attribute])
	}
	expect.NoError(t, s.asAdmin(func(conn *ldap.Conn) error { return conn.Add(request) }))
}

// Set replaces an attribute's values; with none, it removes the attribute.
func (s *Server) Set(t testing.TB, dn, attribute string, values ...string) {
	t.Helper()
	request := ldap.NewModifyRequest(dn, nil)
	request.Replace(attribute, values)
	expect.NoError(t, s.asAdmin(func(conn *ldap.Conn) error { return conn.Modify(request) }))
}

// SetPassword gives a user a password that they need not change again.
func (s *Server) SetPassword(t testing.TB, name, password string) {
	t.Helper()
	s.Set(t, UserDN(name), "userPassword", password)
	s.Set(t, UserDN(name), "pwdReset")
}

// Disable locks a user's account until an admin unlocks it.
func (s *Server) Disable(t testing.TB, name string) {
	t.Helper()
	s.Set(t, UserDN(name), "pwdAccountLockedTime", "000001010000Z")
}

// Rename changes a user's uid.
func (s *Server) Rename(t testing.TB, from, to string) {
	t.Helper()
	request := ldap.NewModifyDNRequest(UserDN(from), "uid="+ldap.EscapeDN(to), true, "")
	expect.NoError(t, s.asAdmin(func(conn *ldap.Conn) error { return conn.ModifyDN(request) }))
}

// Delete removes an entry.
func (s *Server) Delete(t testing.TB, dn string) {
	t.Helper()
	expect.NoError(t, s.asAdmin(func(conn *ldap.Conn) error { return conn.Del(ldap.NewDelRequest(dn, nil)) }))
}

func (s *Server) asAdmin(work func(*ldap.Conn) error) error {
	conn, err := ldap.DialURL("ldap://" + s.addr)
	if err != nil {
		return err
	}
	defer conn.Close()
	if err := conn.Bind(adminDN, adminPassword); err != nil {
		return err
	}
	return work(conn)
}

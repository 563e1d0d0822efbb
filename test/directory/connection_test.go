//go:build e2e

package directory_test

import (
	"net"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/slapd"
)

func TestConnection(t *testing.T) {
	server, bare := slapd.Start(t, slapd.Options{}), slapd.Start(t, slapd.Options{NoTLS: true})
	server.AddUser(t, "alice", password)
	bare.AddUser(t, "alice", password)
	alice := signIn(t, usual(t, server, people), "alice")
	// The kernel accepts connections here, and nothing ever answers.
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	silent := listener.Addr().String() + "', timeout: 100ms"

	for name, test := range map[string]struct {
		ca     string
		fields []string
		fault  string
	}{
		"StartTLS":  {server.CA, []string{at(server.URL), trusted, searcher, people, groups}, ""},
		"LDAPS":     {server.CA, []string{at(server.SecureURL), trusted, searcher, people}, ""},
		"plaintext": {"", []string{at(server.URL), "insecurePlaintext: true", searcher, people}, ""},

		"another CA":           {bare.CA, []string{at(server.URL), trusted, searcher, people}, "caSecretRef"},
		"the system's CAs":     {"", []string{at(server.SecureURL), searcher, people}, "caSecretRef"},
		"another name":         {server.CA, []string{at(strings.Replace(server.URL, "localhost", "127.0.0.1", 1)), trusted, searcher, people}, "the host in url"},
		"no StartTLS offered":  {bare.CA, []string{at(bare.URL), trusted, searcher, people}, "StartTLS failed"},
		"LDAPS on LDAP's port": {server.CA, []string{at(strings.Replace(server.URL, "ldap:", "ldaps:", 1)), trusted, searcher, people}, "use ldap://"},
		"LDAP on LDAPS's port": {server.CA, []string{at(strings.Replace(server.SecureURL, "ldaps:", "ldap:", 1)), trusted, searcher, people}, "the scheme and the port"},

		"silent StartTLS":  {"", []string{"url: 'ldap://" + silent, people}, "timeout of 100ms"},
		"silent LDAPS":     {"", []string{"url: 'ldaps://" + silent, people}, "timeout of 100ms"},
		"silent plaintext": {"", []string{"url: 'ldap://" + silent, "insecurePlaintext: true", people}, "timeout of 100ms"},

		"wrong bind account": {server.CA, []string{at(server.URL), trusted, strings.Replace(searcher, "cn=", "cn=x", 1), people}, `bind account "cn=xsealgate`},
		"anonymous":          {server.CA, []string{at(server.URL), trusted, people}, "there is no bindDN"},
		"wrong base":         {server.CA, []string{at(server.URL), trusted, searcher, strings.Replace(people, "ou=", "ou=x", 1)}, "users.baseDN"},
		"wrong group base":   {server.CA, []string{at(server.URL), trusted, searcher, people, strings.Replace(groups, "ou=", "ou=x", 1)}, "groups.baseDN"},
	} {
		source := open(t, test.ca, test.fields...)
		_, signInErr := source.Authenticate(t.Context(), "alice", password)
		_, recheckErr := source.Recheck(t.Context(), alice)
		for call, err := range map[string]error{"Probe": source.Probe(t.Context()), "Authenticate": signInErr, "Recheck": recheckErr} {
			if test.fault != "" {
				expectFault(t, name+": "+call, err, test.fault)
			} else if err != nil {
				t.Errorf("%s: %s: %v", name, call, err)
			}
		}
	}
	if strings.Contains(bare.Log(), `BIND dn="`+slapd.BindDN) {
		t.Error("the bind password was sent though StartTLS failed")
	}

	expectFault(t, "wrong schema", usual(t, server, people, "schema: ActiveDirectory").Probe(t.Context()), "check schema")
	expectFault(t, "no ID", usual(t, server, strings.Replace(people, "}", ", idAttribute: nsUniqueId}", 1)).Probe(t.Context()), "users.idAttribute")
	wrongPassword := open(t, server.CA, at(server.URL), trusted, strings.Replace(searcher, "key: password", "key: wrong", 1), people)
	_, err = wrongPassword.Authenticate(t.Context(), "alice", password)
	expectFault(t, "wrong bind password", err, "bindPasswordSecretRef")

	server.Stop(t)
	_, err = usual(t, server, people).Recheck(t.Context(), alice)
	expectFault(t, "down", err, "cannot connect")
}

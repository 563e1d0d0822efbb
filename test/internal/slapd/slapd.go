//go:build e2e

// Package slapd runs a real OpenLDAP that touches nothing outside its own folder.
package slapd

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-ldap/ldap/v3"

	"github.com/sealgate/sealgate/test/internal/certs"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/process"
)

// The directory's layout, and the account that may search it.
const (
	Suffix       = "dc=corp,dc=test"
	People       = "ou=people," + Suffix
	Groups       = "ou=groups," + Suffix
	BindDN       = "cn=sealgate," + Suffix
	BindPassword = "the searcher's password"
	// Policy is the default password policy. Three wrong passwords lock an account for an hour.
	Policy = "cn=policy," + Suffix

	adminDN       = "cn=admin," + Suffix
	adminPassword = "the admin's password"
)

// Users can read nothing, so a search with their rights finds no group. A bind
// with no password succeeds, as on Active Directory. Only paging gets over 500 entries.
const config = `
include %[1]s/core.schema
include %[1]s/cosine.schema
include %[1]s/inetorgperson.schema
include %[1]s/nis.schema
%[2]s
allow bind_anon_dn
sizelimit size.soft=500 size.hard=500 size.prtotal=unlimited
%[3]s
database mdb
directory %[4]s
dbnosync
maxsize 104857600
suffix "` + Suffix + `"
rootdn "` + adminDN + `"
rootpw "` + adminPassword + `"
access to attrs=userPassword by anonymous auth
access to * by dn.exact="` + BindDN + `" read by anonymous auth
overlay memberof
overlay ppolicy
ppolicy_default "` + Policy + `"
`

// Options describe a server.
type Options struct {
	// NoTLS leaves it without a certificate.
	NoTLS bool
}

// Server is a running directory.
type Server struct {
	// URL offers StartTLS, and SecureURL is LDAPS.
	URL, SecureURL string
	// CA is the authority of its certificate for localhost, as PEM.
	CA string

	addr, program, configFile, listeners string
	process                              *process.Process
}

// Start runs a directory with no users or groups until the test ends.
func Start(t testing.TB, options Options) *Server {
	t.Helper()
	program, err := exec.LookPath(cmp.Or(os.Getenv("SLAPD_BIN"), "slapd"))
	if err != nil && os.Getenv("SLAPD_BIN") == "" {
		program, err = exec.LookPath("/usr/sbin/slapd")
	}
	if err != nil {
		t.Fatalf("%v: run hack/setup.sh, or set SLAPD_BIN", err)
	}
	dir, addr, secureAddr, certificate := t.TempDir(), process.FreeAddr(t), process.FreeAddr(t), certs.New(t, "localhost")
	authority, err := os.ReadFile(certificate.AuthorityFile)
	expect.NoError(t, err)
	byName := strings.NewReplacer("127.0.0.1", "localhost").Replace
	s := &Server{
		URL: "ldap://" + byName(addr), SecureURL: "ldaps://" + byName(secureAddr), CA: string(authority),
		addr: addr, program: program, configFile: filepath.Join(dir, "slapd.conf"), listeners: "ldap://" + addr,
	}
	var tls string
	if !options.NoTLS {
		tls = fmt.Sprintf("TLSCertificateFile %q\nTLSCertificateKeyFile %q", certificate.CertFile, certificate.KeyFile)
		s.listeners += " ldaps://" + secureAddr
	}
	expect.NoError(t, os.WriteFile(s.configFile, fmt.Appendf(nil, config, schemaDir(t), modules(), tls, fmt.Sprintf("%q", dir)), 0o600))
	s.Resume(t)
	s.Add(t, Suffix, "objectClass: domain")
	s.Add(t, Policy, "objectClass: device", "objectClass: pwdPolicy", "pwdAttribute: userPassword",
		"pwdLockout: TRUE", "pwdMaxFailure: 3", "pwdLockoutDuration: 3600", "pwdMustChange: TRUE")
	s.Add(t, People, "objectClass: organizationalUnit")
	s.Add(t, Groups, "objectClass: organizationalUnit")
	s.Add(t, BindDN, "objectClass: device", "objectClass: simpleSecurityObject", "userPassword: "+BindPassword)
	return s
}

// Stop takes the directory down.
func (s *Server) Stop(t testing.TB) {
	t.Helper()
	expect.NoError(t, s.process.Stop())
}

// Resume brings it up, with the entries it had.
func (s *Server) Resume(t testing.TB) {
	t.Helper()
	// -d keeps it in the foreground.
	s.process = process.Start(t, "slapd", exec.Command(s.program, "-f", s.configFile, "-h", s.listeners, "-d", "stats"))
	s.process.Await(t, "slapd listens", func() error { return s.asAdmin(func(*ldap.Conn) error { return nil }) })
}

// Log has a line for each operation since the last start.
func (s *Server) Log() string { return s.process.Output() }

func schemaDir(t testing.TB) string {
	t.Helper()
	dirs := []string{"/etc/ldap/schema", "/etc/openldap/schema", "/opt/homebrew/etc/openldap/schema", "/usr/local/etc/openldap/schema"}
	for _, dir := range dirs {
		if _, err := os.Stat(filepath.Join(dir, "core.schema")); err == nil {
			return dir
		}
	}
	t.Fatalf("OpenLDAP's schemas are in none of %v", dirs)
	return ""
}

// modules loads those that this build does not have built in.
func modules() (lines string) {
	for _, module := range []string{"back_mdb", "memberof", "ppolicy"} {
		for _, dir := range []string{"/usr/lib/ldap", "/usr/lib/openldap", "/usr/lib64/openldap"} {
			file := filepath.Join(dir, module+".so")
			if _, err := os.Stat(file); err == nil {
				lines += "moduleload " + file + "\n"
				break
			}
		}
	}
	return lines
}

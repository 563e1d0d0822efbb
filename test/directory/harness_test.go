//go:build e2e

// Package directory_test runs the LDAP source against a real OpenLDAP, with
// settings written as an admin would write them.
package directory_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/internal/compile"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/manifest"
	"github.com/sealgate/sealgate/internal/upstream"
	"github.com/sealgate/sealgate/internal/upstream/ldap"
	"github.com/sealgate/sealgate/test/internal/slapd"
	"github.com/sealgate/sealgate/test/internal/stack"
)

const (
	password = "pässword (with) *signs*"

	trusted  = "caSecretRef: {name: ldap, key: ca}"
	searcher = "bindDN: '" + slapd.BindDN + "', bindPasswordSecretRef: {name: ldap, key: password}"
	people   = "users: {baseDN: '" + slapd.People + "'}"
	groups   = "groups: {baseDN: '" + slapd.Groups + "'}"
)

// open compiles a source from the fields of its spec.
func open(t *testing.T, ca string, fields ...string) *ldap.Source {
	t.Helper()
	secret := stack.Secret("ldap", "ca", ca, "password", slapd.BindPassword+"\n", "wrong", "not-the-password")
	text := stack.KeyStore("keys", "1h", 2).YAML() + secret.YAML() + stack.Manifest{
		Kind: "Realm", Namespace: "sealgate", Name: "default",
		Body: "portalURL: 'https://login.test', keyStores: {private: keys, public: keys}, identitySources: [{name: corp, ldap: {" + strings.Join(fields, ", ") + "}}]",
	}.YAML()
	set, errs := manifest.Merge(manifest.ParsePaths([]string{"-"}, strings.NewReader(text), "sealgate"), "sealgate", nil)
	if len(errs) > 0 {
		t.Fatal(errs)
	}
	catalog := compile.NewCatalog("sealgate")
	results, _ := catalog.Sync(set.Resources, time.Now())
	if errs := set.Problems(results); len(errs) > 0 {
		t.Fatal(errs)
	}
	return ldap.New(catalog.Get(compiled.RealmRef()).(*compiled.Realm).Sources[0].LDAP)
}

func at(url string) string { return "url: '" + url + "', timeout: 10s" }

// usual is a source that uses StartTLS and the bind account.
func usual(t *testing.T, server *slapd.Server, fields ...string) *ldap.Source {
	t.Helper()
	return open(t, server.CA, append(fields, at(server.URL), trusted, searcher)...)
}

func signIn(t *testing.T, source *ldap.Source, name string) upstream.User {
	t.Helper()
	user, err := source.Authenticate(t.Context(), name, password)
	if err != nil {
		t.Fatalf("signing in as %s: %v", name, err)
	}
	return user
}

func recheck(t *testing.T, source *ldap.Source, last upstream.User) upstream.User {
	t.Helper()
	user, err := source.Recheck(t.Context(), last)
	if err != nil {
		t.Fatalf("checking %s again: %v", last.Name, err)
	}
	return user
}

func expectRefusal(t *testing.T, what string, err error, phrase string) {
	t.Helper()
	if !errors.Is(err, upstream.ErrRefused) || !strings.Contains(err.Error(), phrase) {
		t.Errorf("%s: got %v, want a refusal that says %q", what, err, phrase)
	}
}

// expectFault requires an error that would sign nobody out.
func expectFault(t *testing.T, what string, err error, phrase string) {
	t.Helper()
	if err == nil || errors.Is(err, upstream.ErrRefused) || !strings.Contains(err.Error(), phrase) {
		t.Errorf("%s: got %v, want a fault that says %q", what, err, phrase)
	} else if strings.Contains(err.Error(), "the-password") || strings.Contains(err.Error(), slapd.BindPassword) {
		t.Errorf("%s: %v gives a password away", what, err)
	}
}

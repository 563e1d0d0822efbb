package compile

import (
	"slices"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

func withLDAP(c *cluster) (*v1alpha1.Realm, *v1alpha1.LDAPSource) {
	realm, spec := newRealm("local"), &v1alpha1.LDAPSource{
		URL: "ldap://ldap.example.com", Schema: v1alpha1.LDAPOpenLDAP, Users: v1alpha1.LDAPUsers{BaseDN: "dc=example"},
		BindDN: "cn=sealgate", BindPasswordSecretRef: &v1alpha1.SecretKeyRef{Name: "bind", Key: "password"},
	}
	c.Secrets["bind"] = map[string][]byte{"password": []byte("secret\r\n")}
	realm.Spec.IdentitySources = append(realm.Spec.IdentitySources, v1alpha1.IdentitySource{Name: "corp", LDAP: spec})
	return realm, spec
}

func TestBindPasswordFollowsItsSecretWhileTheRealmIsBroken(t *testing.T) {
	c := newCluster(t)
	realm, _ := withLDAP(c)
	c.apply(realm)
	c.restart()
	directory := func() *compiled.LDAP { return c.catalog.realm().Sources[1].LDAP }
	if got := directory(); string(got.BindPassword) != "secret" || got.Address != "ldap.example.com:389" || got.Security != compiled.LDAPStartTLS {
		t.Errorf("compiled to %+v", got)
	}

	edit, spec := withLDAP(c)
	spec.BindPasswordSecretRef.Name = "typo"
	c.Secrets["bind"]["password"] = []byte("rotated")
	c.apply(edit)
	if !c.expect(edit, v1alpha1.ReasonSecretNotFound).KeptLastGood || string(directory().BindPassword) != "rotated" ||
		!slices.Contains(c.catalog.RealmSecrets(edit), "bind") {
		t.Error("the last good source does not follow its Secret")
	}

	delete(c.Secrets, "bind")
	if c.apply(edit); directory() != nil {
		t.Error("the source outlived its Secret")
	}
	c.expectUsers("local/alice local/bob")
}

func TestLDAPMistakesNameTheirField(t *testing.T) {
	for _, test := range []struct {
		field  string
		damage func(*v1alpha1.LDAPSource)
	}{
		{"url", func(s *v1alpha1.LDAPSource) { s.URL = "ldaps://ldap.example.com:99999" }},
		{"users.baseDN", func(s *v1alpha1.LDAPSource) { s.Users.BaseDN = "example.com" }},
		{"users.filter", func(s *v1alpha1.LDAPSource) { s.Users.Filter = "(a=b))(|(c=d)" }},
		{"users.filter", func(s *v1alpha1.LDAPSource) { s.Users.Filter = "(uid=%s)" }},
		{"groups.filter", func(s *v1alpha1.LDAPSource) { s.Groups = &v1alpha1.LDAPGroups{BaseDN: "dc=x", Filter: "(member={0})"} }},
	} {
		c := newCluster(t)
		realm, spec := withLDAP(c)
		test.damage(spec)
		c.apply(realm)
		if got := c.expect(realm, v1alpha1.ReasonInvalidSpec).Problems; len(got) != 1 || got[0].Field != "spec.identitySources[1].ldap."+test.field {
			t.Errorf("%s: %v", test.field, got)
		}
	}
}

func TestWeakHashDoesNotHoldBackARemoval(t *testing.T) {
	c, realm := newCluster(t), newRealm()
	realm.Spec.IdentitySources = []v1alpha1.IdentitySource{
		{Name: "basic", Htpasswd: &v1alpha1.HtpasswdSource{SecretRef: v1alpha1.HtpasswdSecretRef{Name: "basic", Key: "auth"}}},
	}
	save := func(text string, reason v1alpha1.Reason, users string) {
		t.Helper()
		c.Secrets["basic"] = map[string][]byte{"auth": []byte(strings.ReplaceAll(text, "HASH", "$2y$05$"+strings.Repeat("a", 53)))}
		c.apply(realm)
		c.expect(realm, reason)
		c.expectUsers(users)
	}
	save("alice:HASH\nbob:HASH\ncarol:HASH", ready, "basic/alice basic/bob basic/carol")
	save("alice:HASH\ncarol:$apr1$a$b", v1alpha1.ReasonInvalidSecret, "basic/alice")
	save("alice", v1alpha1.ReasonInvalidSecret, "basic/alice")
}

func TestADamagedSecretLeavesItsSourceAsItWas(t *testing.T) {
	c := newCluster(t)
	realm, _ := withLDAP(c)
	c.apply(realm)
	c.Secrets["bind"]["password"] = nil
	c.apply(realm)
	c.expect(realm, v1alpha1.ReasonInvalidSecret)
	if got := c.catalog.realm().Sources[1].LDAP; got == nil || string(got.BindPassword) != "secret" {
		t.Errorf("compiled to %+v", got)
	}
}

func TestEveryoneAtGitHubNeedsAPrefixBesideAnotherSource(t *testing.T) {
	for prefix, allowed := range map[string]bool{"": false, "github:": true} {
		c, realm := newCluster(t), newRealm("local")
		c.Secrets["app"] = map[string][]byte{"secret": []byte("secret")}
		realm.Spec.IdentitySources = append(realm.Spec.IdentitySources, v1alpha1.IdentitySource{Name: "github", Prefix: prefix, GitHub: &v1alpha1.GitHubSource{
			URL: "https://github.example.com", ClientID: "id", ClientSecretRef: v1alpha1.SecretKeyRef{Name: "app", Key: "secret"}, AllowEveryone: true,
		}})
		if c.apply(realm); slices.ContainsFunc(c.catalog.realm().Sources, func(s compiled.Source) bool { return s.GitHub != nil }) != allowed {
			t.Errorf("with the prefix %q, allowed should be %v", prefix, allowed)
		}
	}
}

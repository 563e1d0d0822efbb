package compile

import (
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

// fullRealm has every kind of source and both notifiers, and makes their Secrets.
func (c *cluster) fullRealm() *v1alpha1.Realm {
	realm := c.notifyingRealm()
	directory, _ := withLDAP(c)
	oauth, _, _ := c.oauthRealm()
	c.Secrets["basic"] = map[string][]byte{"auth": []byte("zoë:$2y$05$" + strings.Repeat("a", 53))}
	basic := v1alpha1.IdentitySource{Name: "basic", Htpasswd: &v1alpha1.HtpasswdSource{SecretRef: v1alpha1.HtpasswdSecretRef{Name: "basic", Key: "auth"}}}
	oauth.Spec.IdentitySources[0].Name = "sso"
	realm.Spec.IdentitySources = append(append(directory.Spec.IdentitySources, basic), oauth.Spec.IdentitySources...)
	return realm
}

func TestEverySecretOfARealmIsReadAsPeopleSaveIt(t *testing.T) {
	c := newCluster(t)
	realm := c.fullRealm()
	// A mark would hide only the first block.
	_, certificate, _ := strings.Cut(string(c.Secrets["mail-ca"]["value"]), "-----END PRIVATE KEY-----\n")
	c.Secrets["mail-ca"]["value"] = []byte(certificate + certificate)

	compileSaved := func(save func(string) string) *compiled.Realm {
		secrets := Secrets{}
		for name, data := range c.Secrets {
			secrets[name] = map[string][]byte{}
			for key, value := range data {
				secrets[name][key] = []byte(save(strings.TrimRight(string(value), "\r\n")))
			}
		}
		got, found := c.catalog.compileRealm(&realm.Spec, secrets)
		if len(found) > 0 {
			t.Error(found)
		}
		return got
	}
	notepad := func(text string) string { return "\ufeff" + strings.ReplaceAll(text+"\n", "\n", "\r\n") }
	want := compileSaved(func(text string) string { return text })
	for name, save := range map[string]func(string) string{
		"echo":    func(text string) string { return text + "\n" },
		"Notepad": notepad,
		"PowerShell": func(text string) string {
			saved, _ := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(notepad(text))
			return saved
		},
	} {
		if !reflect.DeepEqual(compileSaved(save), want) {
			t.Errorf("Secrets saved with %s give another Realm", name)
		}
	}
}

func TestEveryHostIsReadAsPeopleTypeIt(t *testing.T) {
	const typed, ascii = "Bücher.Example.", "xn--bcher-kva.example"
	c := newCluster(t)
	realm, domain, policy := c.fullRealm(), newDomain(typed, "*"), newPolicy("shop/web", "Shop."+typed)
	realm.Spec.PortalURL = "https://Login." + typed + ":8443/"
	realm.Spec.IdentitySources[1].LDAP.URL = "ldaps://LDAP." + typed
	realm.Spec.Notifiers.SMTP.Address, realm.Spec.Notifiers.SMTP.From = "Mail."+typed+":587", "Shop <Login@"+typed+">"
	domain.Spec.EagerHosts = []string{"Shop." + typed + ":8443"}
	policy.Spec.App.URL = "https://SHOP." + typed + "/Start"
	policy.Spec.Rules[0].Allow = &v1alpha1.Allow{EmailDomains: []string{typed}}
	c.apply(realm, domain, policy)

	gotRealm := c.expect(realm, ready).Object.(*compiled.Realm)
	gotDomain := c.expect(domain, ready).Object.(*compiled.TrustedDomain)
	gotPolicy := c.expect(policy, ready, "shop."+ascii).Object.(*compiled.AuthPolicy)
	for _, field := range []struct{ got, want string }{
		{gotRealm.Portal.String(), "login." + ascii + ":8443"},
		{gotRealm.Sources[1].LDAP.Address, "ldap." + ascii + ".:636"},
		{gotRealm.SMTP.Address, "mail." + ascii + ".:587"},
		{gotRealm.SMTP.From, "Shop <Login@" + ascii + ">"},
		{gotDomain.Domain, ascii},
		{gotDomain.EagerHosts[0].String(), "shop." + ascii + ":8443"},
		{gotPolicy.App.URL, "https://shop." + ascii + "/Start"},
		{gotPolicy.Rules[0].Allow.EmailDomains[0], ascii},
	} {
		if field.got != field.want {
			t.Errorf("got %q, want %q", field.got, field.want)
		}
	}
}

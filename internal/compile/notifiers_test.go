package compile

import (
	"bytes"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"slices"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

// notifyingRealm has both notifiers, and makes their Secrets.
func (c *cluster) notifyingRealm() *v1alpha1.Realm {
	key := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	certificate, err := x509.CreateCertificate(rand.Reader, &x509.Certificate{}, &x509.Certificate{}, key.Public(), key)
	if err != nil {
		c.Fatal(err)
	}
	secret := func(name, value string) *v1alpha1.SecretKeyRef {
		c.Secrets[name] = map[string][]byte{"value": []byte(value)}
		return &v1alpha1.SecretKeyRef{Name: name, Key: "value"}
	}
	ca := pemBlock("PRIVATE KEY", key) + pemBlock("CERTIFICATE", certificate)
	realm := newRealm("local")
	realm.Spec.Notifiers = v1alpha1.Notifiers{
		SMTP: &v1alpha1.SMTPNotifier{
			Address: "[2001:db8::1]:587", From: "Example <login@example.com>", TLS: v1alpha1.SMTPStartTLS,
			Username: "login", PasswordSecretRef: secret("password", " hunter2 \r\n"), CASecretRef: secret("mail-ca", ca),
		},
		SMS: &v1alpha1.SMSNotifier{URL: "https://sms.example.com/send", SigningSecretRef: *secret("signing", "hunter2 and more\n"), CASecretRef: secret("sms-ca", ca)},
	}
	return realm
}

func pemBlock(kind string, data []byte) string {
	return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: data}))
}

func TestNotifiersSecretsAreInlined(t *testing.T) {
	c := newCluster(t)
	realm := c.notifyingRealm()
	if got := c.catalog.RealmSecrets(realm); !slices.Equal(got, []string{"local", "mail-ca", "password", "signing", "sms-ca"}) {
		t.Errorf("the Secrets to read are %v", got)
	}
	c.apply(realm)
	c.expect(realm, ready)
	smtp, sms := c.catalog.realm().SMTP, c.catalog.realm().SMS
	if string(smtp.Password) != " hunter2 " || string(sms.SigningKey) != "hunter2 and more" ||
		!bytes.HasPrefix(smtp.CA, []byte("-----BEGIN CERTIFICATE")) || bytes.Contains(smtp.CA, []byte("PRIVATE")) || !bytes.Equal(sms.CA, smtp.CA) {
		t.Errorf("got %q, %q and %s", string(smtp.Password), string(sms.SigningKey), smtp.CA)
	}
}

func TestABadSecretSwitchesItsNotifierOff(t *testing.T) {
	const missing = "missing"
	for _, bad := range []struct{ secret, value, field string }{
		{"password", missing, "smtp.passwordSecretRef.name"},
		{"password", "\n", "smtp.passwordSecretRef"},
		{"mail-ca", missing, "smtp.caSecretRef.name"},
		{"mail-ca", "hunter2", "smtp.caSecretRef"},
		{"sms-ca", pemBlock("CERTIFICATE", []byte("hunter2")), "sms.caSecretRef"},
		{"signing", missing, "sms.signingSecretRef.name"},
		{"signing", "hunter2 and mor\n", "sms.signingSecretRef"},
		{"signing", "whsec_hunter2 and more", "sms.signingSecretRef"},
		{"signing", "whsec_hunter2AAAAAAAAAAAAA", "sms.signingSecretRef"},
	} {
		c := newCluster(t)
		realm, reason := c.notifyingRealm(), v1alpha1.ReasonInvalidSecret
		c.apply(realm)
		if c.Secrets[bad.secret]["value"] = []byte(bad.value); bad.value == missing {
			delete(c.Secrets, bad.secret)
			reason = v1alpha1.ReasonSecretNotFound
		}
		c.apply(realm)
		found, got, isMail := c.expect(realm, reason).Problems, c.catalog.realm(), strings.HasPrefix(bad.field, "smtp")
		if len(found) != 1 || found[0].Field != "spec.notifiers."+bad.field || strings.Contains(found[0].Message, "hunter2") ||
			(got.SMTP == nil) != isMail || (got.SMS == nil) == isMail {
			t.Errorf("%v: got %v, with %v and %v", bad, found, got.SMTP, got.SMS)
		}
	}
}

func TestABadEditKeepsTheLastGoodNotifiers(t *testing.T) {
	for _, edit := range []func(*v1alpha1.Notifiers){
		func(n *v1alpha1.Notifiers) { n.SMTP.Address = "mail.example.com:99999" },
		func(n *v1alpha1.Notifiers) { n.SMTP.Address = "2001:db8::1:587" },
		func(n *v1alpha1.Notifiers) { n.SMTP.From = "Sealgate" },
		func(n *v1alpha1.Notifiers) { n.SMTP.From = "a@example.com\r\nBcc: b@example.com" },
		func(n *v1alpha1.Notifiers) { n.SMS.URL = "https://sms.example.com:0/send?token=hunter2" },
		func(n *v1alpha1.Notifiers) { n.SMS.URL = "https://sms.example.com/100%?token=hunter2" },
	} {
		c := newCluster(t)
		realm := c.notifyingRealm()
		c.apply(realm)
		good := c.catalog.realm().Serial
		edit(&realm.Spec.Notifiers)
		c.apply(realm)
		if message := c.expect(realm, v1alpha1.ReasonInvalidSpec).Condition(1).Message; c.catalog.realm().Serial != good || strings.Contains(message, "hunter2") {
			t.Errorf("the Realm changed, or the URL was quoted: %s", message)
		}
	}
}

package compile

import (
	"crypto/x509"
	"encoding/pem"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/textfile"
)

// With the users and the logo, these fit the Realm's Secret.
const (
	maxCredentialSize = 1 << 10
	maxCASize         = 16 << 10
)

// secretNames names the Secrets that compiling a Realm's spec reads.
func secretNames(spec *v1alpha1.RealmSpec) (names []string) {
	add := func(refs ...*v1alpha1.SecretKeyRef) {
		for _, ref := range refs {
			if ref != nil {
				names = append(names, ref.Name)
			}
		}
	}
	for _, source := range spec.IdentitySources {
		switch list, isList := userListOf(source); {
		case isList:
			add(&list.ref)
		case source.LDAP != nil:
			add(source.LDAP.BindPasswordSecretRef, source.LDAP.CASecretRef)
		case source.OIDC != nil:
			add(&source.OIDC.ClientSecretRef, source.OIDC.CASecretRef)
		case source.GitHub != nil:
			add(&source.GitHub.ClientSecretRef, source.GitHub.CASecretRef)
		}
	}
	if smtp := spec.Notifiers.SMTP; smtp != nil {
		add(smtp.PasswordSecretRef, smtp.CASecretRef)
	}
	if sms := spec.Notifiers.SMS; sms != nil {
		add(&sms.SigningSecretRef, sms.CASecretRef)
	}
	add(spec.Branding.LogoSecretRef)
	return names
}

func (s Secrets) value(ref v1alpha1.SecretKeyRef, field string, found *problems) ([]byte, bool) {
	data, exists := s[ref.Name]
	value, ok := data[ref.Key]
	switch {
	case !exists:
		found.add(v1alpha1.ReasonSecretNotFound, field+".name", "there is no Secret %s in Sealgate's namespace: create it, or correct the name", ref.Name)
	case !ok:
		found.add(v1alpha1.ReasonSecretNotFound, field+".key", "Secret %s has no key %s: add it, or correct the key", ref.Name, ref.Key)
	}
	return value, ok
}

func (s Secrets) credential(ref *v1alpha1.SecretKeyRef, field string, found *problems) []byte {
	if ref == nil {
		return nil
	}
	value, ok := s.value(*ref, field, found)
	if !ok {
		return nil
	}
	if value = textfile.Value(value); len(value) == 0 || len(value) > maxCredentialSize {
		found.add(v1alpha1.ReasonInvalidSecret, field, "%s in Secret %s must hold from 1 to %d bytes", ref.Key, ref.Name, maxCredentialSize)
		return nil
	}
	return value
}

// certificates leaves out other blocks, so that a private key in the same file is not copied.
func (s Secrets) certificates(ref *v1alpha1.SecretKeyRef, field string, found *problems) (kept []byte) {
	if ref == nil {
		return nil
	}
	value, ok := s.value(*ref, field, found)
	if !ok {
		return nil
	}
	for block, rest := pem.Decode(textfile.Value(value)); block != nil; block, rest = pem.Decode(rest) {
		if block.Type != "CERTIFICATE" {
			continue
		}
		if _, err := x509.ParseCertificate(block.Bytes); err != nil {
			found.add(v1alpha1.ReasonInvalidSecret, field, "%s in Secret %s holds a certificate that cannot be read (%v): replace it", ref.Key, ref.Name, err)
			return nil
		}
		kept = append(kept, pem.EncodeToMemory(&pem.Block{Type: block.Type, Bytes: block.Bytes})...)
	}
	if len(kept) == 0 || len(kept) > maxCASize {
		found.add(v1alpha1.ReasonInvalidSecret, field, "%s in Secret %s must hold the CA's certificates in PEM form (BEGIN CERTIFICATE), at most %d KiB of them", ref.Key, ref.Name, maxCASize>>10)
		return nil
	}
	return kept
}

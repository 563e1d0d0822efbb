package compile

import (
	"bytes"
	"crypto/x509"
	"encoding/pem"
	"net"
	"net/mail"
	"net/url"
	"strconv"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

// With the users and the logo, these fit the Realm's Secret.
const (
	maxCredentialSize = 1 << 10
	maxCASize         = 16 << 10
)

func notifierSecrets(notifiers v1alpha1.Notifiers) (names []string) {
	var refs []*v1alpha1.SecretKeyRef
	if smtp := notifiers.SMTP; smtp != nil {
		refs = append(refs, smtp.PasswordSecretRef, smtp.CASecretRef)
	}
	if sms := notifiers.SMS; sms != nil {
		refs = append(refs, &sms.SigningSecretRef, sms.CASecretRef)
	}
	for _, ref := range refs {
		if ref != nil {
			names = append(names, ref.Name)
		}
	}
	return names
}

// compileSMTP returns nil after any problem: a notifier must not go on without
// its password, or trust the system's roots in place of its CA.
func compileSMTP(spec *v1alpha1.SMTPNotifier, secrets Secrets, found *problems) *compiled.SMTP {
	const field = "spec.notifiers.smtp"
	if spec == nil {
		return nil
	}
	before := len(*found)
	if host, port, err := net.SplitHostPort(spec.Address); err != nil || host == "" || !isPort(port) {
		found.add(v1alpha1.ReasonInvalidSpec, field+".address", "%q must be a host and a port from 1 to 65535, such as mail.example.com:587 or [2001:db8::1]:587", spec.Address)
	}
	if _, err := mail.ParseAddress(spec.From); err != nil {
		found.add(v1alpha1.ReasonInvalidSpec, field+".from", "%q must be one address, such as login@example.com or Example <login@example.com>; put a name with punctuation in double quotes", spec.From)
	}
	server := &compiled.SMTP{
		Address: spec.Address, From: spec.From, TLS: spec.TLS, Username: spec.Username,
		Password: secrets.credential(spec.PasswordSecretRef, field+".passwordSecretRef", found),
		CA:       secrets.certificates(spec.CASecretRef, field+".caSecretRef", found),
	}
	if len(*found) > before {
		return nil
	}
	return server
}

// compileSMS returns nil after any problem.
func compileSMS(spec *v1alpha1.SMSNotifier, secrets Secrets, found *problems) *compiled.SMS {
	const field = "spec.notifiers.sms"
	if spec == nil {
		return nil
	}
	before := len(*found)
	// The URL is not quoted, since its query may hold a token.
	if parsed, err := url.Parse(spec.URL); err != nil || parsed.Hostname() == "" || parsed.Port() != "" && !isPort(parsed.Port()) {
		found.add(v1alpha1.ReasonInvalidSpec, field+".url", "must be a URL such as https://sms.example.com/send: check its host, its port and any %% sign")
	}
	ref := spec.SigningSecretRef
	hook := &compiled.SMS{
		URL:        spec.URL,
		SigningKey: secrets.credential(&ref, field+".signingSecretRef", found),
		CA:         secrets.certificates(spec.CASecretRef, field+".caSecretRef", found),
	}
	if _, err := hook.Key(); err != nil && hook.SigningKey != nil {
		found.add(v1alpha1.ReasonInvalidSecret, field+".signingSecretRef", "%s in Secret %s: %v; make one with echo whsec_$(openssl rand -base64 32)", ref.Key, ref.Name, err)
	}
	if len(*found) > before {
		return nil
	}
	return hook
}

func isPort(text string) bool {
	port, err := strconv.ParseUint(text, 10, 16)
	return err == nil && port > 0
}

// credential leaves out the line ending that echo and editors add.
func (s Secrets) credential(ref *v1alpha1.SecretKeyRef, field string, found *problems) []byte {
	if ref == nil {
		return nil
	}
	value, ok := s.value(*ref, field, found)
	if !ok {
		return nil
	}
	if value = bytes.TrimRight(value, "\r\n"); len(value) == 0 || len(value) > maxCredentialSize {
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
	for block, rest := pem.Decode(value); block != nil; block, rest = pem.Decode(rest) {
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

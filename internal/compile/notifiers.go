package compile

import (
	"net"
	"net/mail"
	"regexp"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/hostname"
)

// compileSMTP returns nil after any problem: a notifier must not go on without
// its password, or trust the system's roots in place of its CA.
func compileSMTP(spec *v1alpha1.SMTPNotifier, secrets Secrets, found *problems) *compiled.SMTP {
	const field = "spec.notifiers.smtp"
	if spec == nil {
		return nil
	}
	before := len(*found)
	host, port, err := net.SplitHostPort(spec.Address)
	host, hostErr := hostname.Dialable(host)
	if err != nil || hostErr != nil || !isPort(port) {
		found.add(v1alpha1.ReasonInvalidSpec, field+".address", "%q must be a host and a port from 1 to 65535, such as mail.example.com:587 or [2001:db8::1]:587", spec.Address)
	}
	from := canonicalSender(spec.From)
	if _, err := mail.ParseAddress(from); err != nil {
		found.add(v1alpha1.ReasonInvalidSpec, field+".from", "%q must be one address, such as login@example.com or Example <login@example.com>; put a name with punctuation in double quotes", spec.From)
	}
	server := &compiled.SMTP{
		Address: net.JoinHostPort(host, port), From: from, TLS: spec.TLS, Username: spec.Username,
		Password: secrets.credential(spec.PasswordSecretRef, field+".passwordSecretRef", found),
		CA:       secrets.certificates(spec.CASecretRef, field+".caSecretRef", found),
	}
	if len(*found) > before {
		return nil
	}
	return server
}

var senderDomain = regexp.MustCompile(`^(.*@)([^@<>\s]+)(>?\s*)$`)

// canonicalSender writes the domain in ASCII, which every mail server takes.
func canonicalSender(from string) string {
	if parts := senderDomain.FindStringSubmatch(from); parts != nil {
		if domain, err := hostname.Canonical(parts[2]); err == nil {
			return parts[1] + domain + parts[3]
		}
	}
	return from
}

// compileSMS returns nil after any problem.
func compileSMS(spec *v1alpha1.SMSNotifier, secrets Secrets, found *problems) *compiled.SMS {
	const field = "spec.notifiers.sms"
	if spec == nil {
		return nil
	}
	before := len(*found)
	// The URL is not quoted, since its query may hold a token.
	if _, ok := parseServerURL(spec.URL); !ok {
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

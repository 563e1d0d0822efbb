package module

import (
	"cmp"
	"crypto/x509"
	"errors"
	"slices"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

// clientCertificate relies on the proxy for one thing: that the client holds
// the certificate's key. It checks everything else again.
type clientCertificate struct {
	headers []certificateHeader
	// roots is never nil, which would mean the system's.
	roots *x509.CertPool
	// denied has serial numbers and not fingerprints, because anyone can give an
	// ECDSA-signed certificate a second valid signature, and so a new fingerprint.
	denied map[string]bool

	uris, dnsNames, emailAddresses, commonNames, organizations, units patterns
}

func newClientCertificate(spec *v1alpha1.ClientCertificateModule, at place) *clientCertificate {
	m := &clientCertificate{
		roots: x509.NewCertPool(), denied: map[string]bool{},
		uris: newPatterns(spec.URIs), dnsNames: newDNSPatterns(spec.DNSNames), emailAddresses: newPatterns(spec.EmailAddresses),
		commonNames: newPatterns(spec.CommonNames), organizations: newPatterns(spec.Organizations), units: newPatterns(spec.OrganizationalUnits),
	}
	for i, header := range spec.ProxyOverwrites {
		m.headers = append(m.headers, newCertificateHeader(header, at.item("proxyOverwrites", i)))
	}
	for _, root := range slices.Concat(loadEach(at, "caSecretRefs", spec.CASecretRefs, parseCertificates)...) {
		m.roots.AddCert(root)
	}
	for i, written := range spec.DeniedSerialNumbers {
		if serial, ok := parseSerialNumber(written); ok {
			m.denied[serial.String()] = true
		} else {
			at.item("deniedSerialNumbers", i).invalid("%q must be in hex, such as 4F1A or 4f:1a", written)
			// The certificate that was meant must not pass.
			m.roots = x509.NewCertPool()
		}
	}
	return m
}

// No registered scheme asks for a TLS certificate, and a 401 must name one.
func (*clientCertificate) scheme() string { return "ClientCertificate" }

func (m *clientCertificate) verify(r *Request) (string, *Refusal) {
	presented, refusal := presentedCertificates(m.headers, r)
	if refusal != nil {
		return "", refusal
	}
	leaf, intermediates := presented[0], x509.NewCertPool()
	for _, certificate := range presented[1:] {
		intermediates.AddCert(certificate)
	}
	_, err := leaf.Verify(x509.VerifyOptions{
		Roots: m.roots, Intermediates: intermediates, CurrentTime: r.Now, KeyUsages: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth},
	})
	switch invalid, isInvalid := errors.AsType[x509.CertificateInvalidError](err); {
	case isInvalid && invalid.Reason == x509.Expired:
		return "", refuse(Expired, "the certificate or an issuer is outside its dates")
	case isInvalid && invalid.Reason == x509.IncompatibleUsage:
		return "", refuse(Invalid, "the certificate is not for client authentication")
	case err != nil:
		return "", refuse(Invalid, "the certificate does not lead to a trusted CA")
	// Each CA numbers its own certificates, so an issuer may have a denied device's number.
	case m.denied[leaf.SerialNumber.String()]:
		return "", refuse(Withdrawn, "the certificate is in deniedSerialNumbers")
	}
	return m.nameOf(leaf)
}

func (m *clientCertificate) nameOf(leaf *x509.Certificate) (string, *Refusal) {
	var uris []string
	for _, uri := range leaf.URIs {
		uris = append(uris, uri.String())
	}
	var matched, first string
	for _, part := range []struct {
		field   string
		rule    patterns
		values  []string
		isAName bool
	}{
		{"uris", m.uris, uris, true},
		{"dnsNames", m.dnsNames, leaf.DNSNames, true},
		{"emailAddresses", m.emailAddresses, leaf.EmailAddresses, true},
		{"commonNames", m.commonNames, []string{leaf.Subject.CommonName}, true},
		{"organizations", m.organizations, leaf.Subject.Organization, false},
		{"organizationalUnits", m.units, leaf.Subject.OrganizationalUnit, false},
	} {
		switch value := part.rule.first(part.values...); {
		case part.rule.isSet() && value == "":
			return "", refuse(Invalid, "the certificate does not match "+part.field)
		case part.isAName && part.rule.isSet():
			matched = cmp.Or(matched, value)
		case part.isAName:
			first = cmp.Or(first, value)
		}
	}
	if name := cmp.Or(matched, first); validName(name) {
		return name, nil
	}
	return "", refuse(Invalid, "the certificate needs a name of "+nameRule)
}

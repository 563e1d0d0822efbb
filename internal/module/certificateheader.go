package module

import (
	"crypto/x509"
	"encoding/base64"
	"errors"
	"net/url"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/hostname"
	"github.com/sealgate/sealgate/internal/surface"
)

// maxPresented bounds the search for a path to a CA.
const maxPresented = 8

// certificateHeader is one that the admin has declared a proxy to overwrite.
type certificateHeader struct {
	hosts []string
	name  string
	// proxy is empty if the admin named the header, which a balancer in front of any proxy may set.
	proxy v1alpha1.CertificateEncoding
	// decode returns at least one certificate, the client's first.
	decode func(string) ([]*x509.Certificate, error)
}

func newCertificateHeader(spec v1alpha1.CertificateHeader, at place) certificateHeader {
	header := certificateHeader{name: surface.HeaderClientCertificate, decode: decodeEscapedPEM}
	switch spec.Encoding {
	case v1alpha1.CertificateNginx:
	case v1alpha1.CertificateCaddy:
		header.decode = decodeBase64List
	case v1alpha1.CertificateTraefik:
		header.name, header.decode = surface.HeaderTraefikCertificate, decodeBase64List
	case v1alpha1.CertificateEnvoy:
		header.name, header.decode = "X-Forwarded-Client-Cert", decodeXFCC
	}
	if spec.Header != "" {
		header.name = string(spec.Header)
	} else {
		header.proxy = spec.Encoding
	}
	for i, written := range spec.Hosts {
		if host, err := hostname.CanonicalPattern(written); err != nil {
			at.item("hosts", i).invalid("%v", err)
		} else {
			header.hosts = append(header.hosts, host)
		}
	}
	return header
}

func presentedCertificates(headers []certificateHeader, r *Request) ([]*x509.Certificate, *Refusal) {
	value, decode := r.PeerCertificate, decodeEscapedPEM
	declared := slices.IndexFunc(headers, func(h certificateHeader) bool {
		// Another proxy on the same host would pass on the client's copy.
		return (h.proxy == "" || slices.Contains(r.Encodings, h.proxy)) &&
			slices.ContainsFunc(h.hosts, func(host string) bool { return hostname.Matches(host, r.Host) })
	})
	if declared >= 0 {
		var refusal *Refusal
		if value, refusal = r.only(headers[declared].name); refusal != nil {
			return nil, refusal
		}
		decode = headers[declared].decode
	} else if value == "" {
		return nil, refuse(Missing, "the proxy gave no certificate, and proxyOverwrites declares no header for this host and proxy")
	}
	certificates, err := decode(value)
	if err != nil || len(certificates) > maxPresented {
		return nil, refuse(Malformed, "the certificate is not in the declared encoding")
	}
	return certificates, nil
}

// decodeEscapedPEM takes a plus for itself: nginx leaves those of base64 unescaped.
func decodeEscapedPEM(value string) ([]*x509.Certificate, error) {
	text, err := url.PathUnescape(value)
	if err != nil {
		return nil, err
	}
	return parseCertificates([]byte(text))
}

// decodeBase64List reads DER certificates between commas. Older Traefiks escape them.
func decodeBase64List(value string) (certificates []*x509.Certificate, err error) {
	if value, err = url.PathUnescape(value); err != nil {
		return nil, err
	}
	for encoded := range strings.SplitSeq(value, ",") {
		der, err := base64.StdEncoding.DecodeString(encoded)
		if err != nil {
			return nil, err
		}
		certificate, err := x509.ParseCertificate(der)
		if err != nil {
			return nil, err
		}
		certificates = append(certificates, certificate)
	}
	return certificates, nil
}

// decodeXFCC reads Cert, and any Chain. It refuses a second element, which shows
// that Envoy appended to a header instead of overwriting it, and a field that
// comes twice, since a SAN that Envoy leaves unquoted can imitate one.
func decodeXFCC(value string) ([]*x509.Certificate, error) {
	fields, start, quoted := map[string]string{}, 0, false
	value += ";"
	for i := 0; i < len(value); i++ {
		switch c := value[i]; {
		case quoted && c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case !quoted && c == ',':
			return nil, errors.New("several elements")
		case !quoted && c == ';':
			name, text, _ := strings.Cut(value[start:i], "=")
			if name = strings.ToLower(name); fields[name] != "" && (name == "cert" || name == "chain") {
				return nil, errors.New("a repeated field")
			}
			fields[name], start = strings.Trim(text, `"`), i+1
		}
	}
	leaf, err := decodeEscapedPEM(fields["cert"])
	if err != nil || fields["chain"] == "" {
		return leaf, err
	}
	chain, err := decodeEscapedPEM(fields["chain"])
	return append(leaf[:1], chain...), err
}

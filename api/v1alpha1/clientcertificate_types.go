package v1alpha1

// ClientCertificateModule checks the certificate whose key the client proved to
// the proxy. Every list of patterns that is set must match. The device's name is
// the URI, DNS name, address or common name that matched, in that order, or with
// no such list the first of those that the certificate has.
type ClientCertificateModule struct {
	// ProxyOverwrites declares the headers in which proxies pass the certificate.
	// On other hosts only Envoy's gRPC check can give one.
	// +optional
	// +kubebuilder:validation:MaxItems=8
	// +listType=atomic
	ProxyOverwrites []CertificateHeader `json:"proxyOverwrites,omitempty"`

	// CASecretRefs are PEM bundles. Every certificate in them is trusted to issue.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=8
	// +listType=atomic
	CASecretRefs []SecretKeyRef `json:"caSecretRefs"`

	// URIs match URI SANs, such as spiffe://example.org/ns/*/sa/backup.
	// +optional
	URIs Patterns `json:"uris,omitempty"`

	// DNSNames match DNS SANs, in any case.
	// +optional
	DNSNames Patterns `json:"dnsNames,omitempty"`

	// EmailAddresses match email SANs.
	// +optional
	EmailAddresses Patterns `json:"emailAddresses,omitempty"`

	// CommonNames match the subject's CN.
	// +optional
	CommonNames Patterns `json:"commonNames,omitempty"`

	// Organizations match the subject's O.
	// +optional
	Organizations Patterns `json:"organizations,omitempty"`

	// OrganizationalUnits match the subject's OU.
	// +optional
	OrganizationalUnits Patterns `json:"organizationalUnits,omitempty"`

	// DeniedSerialNumbers are in hex, as "openssl x509 -serial" prints them. They
	// apply to the client's own certificate, whichever CA issued it.
	// +optional
	// +kubebuilder:validation:MaxItems=4096
	// +kubebuilder:validation:items:MaxLength=64
	// +listType=set
	DeniedSerialNumbers []string `json:"deniedSerialNumbers,omitempty"`
}

// CertificateEncoding is how a proxy writes a certificate into a header.
// +kubebuilder:validation:Enum=Nginx;Envoy;Traefik;Caddy
type CertificateEncoding string

// The encodings.
const (
	CertificateNginx   CertificateEncoding = "Nginx"
	CertificateEnvoy   CertificateEncoding = "Envoy"
	CertificateTraefik CertificateEncoding = "Traefik"
	CertificateCaddy   CertificateEncoding = "Caddy"
)

// CertificateHeader is the admin's word that a proxy sets or removes a header on
// every request. A certificate is public: where a client can send the header
// itself, it can pass for any device.
type CertificateHeader struct {
	// Hosts are the hosts on which the proxy sets or removes the header. "*.example.com"
	// covers subdomains.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=64
	// +kubebuilder:validation:items:MaxLength=254
	// +listType=atomic
	Hosts []string `json:"hosts"`

	// Encoding names the proxy.
	Encoding CertificateEncoding `json:"encoding"`

	// Header defaults to Ssl-Client-Cert for Nginx and Caddy, X-Forwarded-Client-Cert
	// for Envoy, and X-Forwarded-Tls-Client-Cert for Traefik.
	// +optional
	Header HeaderName `json:"header,omitempty"`
}

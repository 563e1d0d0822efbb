package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// Module is one thing to prove. Set exactly one field.
//
// +kubebuilder:validation:MinProperties=1
// +kubebuilder:validation:MaxProperties=1
type Module struct {
	// Session needs a signed-in user.
	// +optional
	Session *SessionModule `json:"session,omitempty"`

	// ClientCertificate needs a TLS client certificate.
	// +optional
	ClientCertificate *ClientCertificateModule `json:"clientCertificate,omitempty"`

	// SignedRequest needs an RFC 9421 signature.
	// +optional
	SignedRequest *SignedRequestModule `json:"signedRequest,omitempty"`

	// PartnerToken needs a JWT in which a partner vouches for the device.
	// +optional
	PartnerToken *PartnerTokenModule `json:"partnerToken,omitempty"`

	// DeviceToken needs a token from "sealgate device-token create".
	// +optional
	DeviceToken *DeviceTokenModule `json:"deviceToken,omitempty"`

	// IPAllowList needs the client's address to be on a list.
	// +optional
	IPAllowList *IPAllowListModule `json:"ipAllowList,omitempty"`

	// PassThrough needs nothing, and does not count as authenticated.
	// +optional
	PassThrough *PassThroughModule `json:"passThrough,omitempty"`
}

// SessionModule has no settings.
type SessionModule struct{}

// PassThroughModule has no settings.
type PassThroughModule struct{}

// IPAllowListModule believes X-Forwarded-For as far as the Realm's trustedProxies vouch for it.
type IPAllowListModule struct {
	// CIDRs are IPv4 or IPv6 ranges, or single addresses.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=256
	// +kubebuilder:validation:items:MaxLength=49
	// +listType=atomic
	CIDRs []string `json:"cidrs"`
}

// Patterns match if any one does. A * stands for any text with no slash, and at
// the end of a pattern for any text at all.
//
// +kubebuilder:validation:MinItems=1
// +kubebuilder:validation:MaxItems=64
// +kubebuilder:validation:items:MinLength=1
// +kubebuilder:validation:items:MaxLength=256
// +listType=atomic
type Patterns []string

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

	// DNSNames match DNS SANs.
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
	// Hosts are those on which the proxy does so. "*.example.com" covers subdomains.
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

// SignedRequestModule checks a signature over the method, authority, path and query.
type SignedRequestModule struct {
	// Keys are found by the signature's keyid.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=256
	// +listType=map
	// +listMapKey=id
	Keys []SignatureKey `json:"keys"`

	// MaxAge is how long after its created time a signature is accepted.
	// +optional
	// +kubebuilder:default="1m"
	// +kubebuilder:validation:Type=string
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:XValidation:rule="self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$') && duration(self) >= duration('1s') && duration(self) <= duration('10m')",message="must be a duration from 1s to 10m, such as 1m"
	MaxAge metav1.Duration `json:"maxAge,omitzero"`
}

// SignatureAlgorithm is an algorithm's name in RFC 9421.
// +kubebuilder:validation:Enum=hmac-sha256;ed25519;ecdsa-p256-sha256
type SignatureAlgorithm string

// The algorithms.
const (
	SignatureHMAC    SignatureAlgorithm = "hmac-sha256"
	SignatureEd25519 SignatureAlgorithm = "ed25519"
	SignatureECDSA   SignatureAlgorithm = "ecdsa-p256-sha256"
)

// SignatureKey verifies one device's signatures.
type SignatureKey struct {
	// ID is the keyid that signatures carry.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=128
	ID string `json:"id"`

	// Device is the name that the key proves. Unset means ID. To rotate, list two keys for one device.
	// +optional
	// +kubebuilder:validation:MaxLength=128
	Device string `json:"device,omitempty"`

	// Algorithm is the only one that the key is used with.
	Algorithm SignatureAlgorithm `json:"algorithm"`

	// SecretRef is a public key in PEM form, or a shared secret of at least 32 bytes.
	SecretRef SecretKeyRef `json:"secretRef"`
}

// PartnerTokenModule checks a JWT's signature, issuer, audience and expiry. The
// device's name is the partner's and the token's subject.
type PartnerTokenModule struct {
	// Audience must be among the token's.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=256
	Audience string `json:"audience"`

	// Partners are found by the token's issuer.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=32
	// +listType=map
	// +listMapKey=name
	Partners []Partner `json:"partners"`

	// Header holds the bare token. Unset means "Authorization: Bearer".
	// +optional
	Header HeaderName `json:"header,omitempty"`
}

// Partner vouches for devices: it signs tokens as Issuer, has the portal mint them, or both.
type Partner struct {
	// Name is part of each device's name, so that no partner can speak for another's.
	// +kubebuilder:validation:MaxLength=63
	// +kubebuilder:validation:Pattern=`^[a-z0-9]([-a-z0-9]*[a-z0-9])?$`
	Name string `json:"name"`

	// Issuer is the iss of the tokens that the partner signs.
	// +optional
	// +kubebuilder:validation:MaxLength=256
	Issuer string `json:"issuer,omitempty"`

	// KeySecretRefs hold RSA, ECDSA or Ed25519 public keys, as PEM or as a JWKS.
	// +optional
	// +kubebuilder:validation:MaxItems=4
	// +listType=atomic
	KeySecretRefs []SecretKeyRef `json:"keySecretRefs,omitempty"`

	// SharedSecretRefs hold secrets for HS256, of at least 32 bytes.
	// +optional
	// +kubebuilder:validation:MaxItems=4
	// +listType=atomic
	SharedSecretRefs []SecretKeyRef `json:"sharedSecretRefs,omitempty"`

	// JWKS is where the partner publishes its keys.
	// +optional
	JWKS *JWKS `json:"jwks,omitempty"`

	// Minting lets the partner obtain tokens from the portal.
	// +optional
	Minting *Minting `json:"minting,omitempty"`

	// Subjects are the devices that the partner may vouch for. Unset means any.
	// +optional
	Subjects Patterns `json:"subjects,omitempty"`
}

// JWKS is a key set that each replica fetches in the background.
type JWKS struct {
	// URL is https, or http on a loopback host. Redirects are not followed.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=1024
	URL string `json:"url"`

	// CASecretRef verifies the server. Unset means the system's roots.
	// +optional
	CASecretRef *SecretKeyRef `json:"caSecretRef,omitempty"`

	// BearerTokenSecretRef is sent to a server that asks for one, as Kubernetes does.
	// +optional
	BearerTokenSecretRef *SecretKeyRef `json:"bearerTokenSecretRef,omitempty"`

	// RefreshInterval is how often the keys are fetched.
	// +optional
	// +kubebuilder:default="5m"
	// +kubebuilder:validation:Type=string
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:XValidation:rule="self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$') && duration(self) >= duration('1s') && duration(self) <= duration('12h')",message="must be a duration from 1s to 12h, such as 5m"
	RefreshInterval metav1.Duration `json:"refreshInterval,omitzero"`
}

// Minting is a partner's account at the portal's /partner-token.
type Minting struct {
	// PasswordSecretRefs hold the partner's passwords, of at least 32 bytes.
	// Removing one withdraws the tokens that were obtained with it.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=4
	// +listType=atomic
	PasswordSecretRefs []SecretKeyRef `json:"passwordSecretRefs"`

	// Lifetime is how long a token lasts, unless the partner asks for less.
	// +optional
	// +kubebuilder:default="1h"
	// +kubebuilder:validation:Type=string
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:XValidation:rule="self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$') && duration(self) >= duration('1s') && duration(self) <= duration('8760h')",message="must be a duration from 1s to 8760h, such as 1h"
	Lifetime metav1.Duration `json:"lifetime,omitzero"`
}

// DeviceTokenModule checks a token that was provisioned for a serial number,
// which is the device's name. A request that gives another number is refused.
type DeviceTokenModule struct {
	// SecretName is the Secret in Sealgate's namespace that holds the tokens' hashes.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=253
	SecretName string `json:"secretName"`

	// Header holds the bare token, such as X-API-Key. Unset means "Authorization: Bearer".
	// +optional
	Header HeaderName `json:"header,omitempty"`

	// RequireSerialNumber also refuses a request that gives none.
	// +optional
	RequireSerialNumber bool `json:"requireSerialNumber,omitempty"`
}

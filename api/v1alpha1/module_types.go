package v1alpha1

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

// Patterns is a list of strings, of which any one must match, case-sensitively unless
// the field says otherwise. A * stands for any text with no slash, and at the end of a
// pattern for any text at all.
//
// +kubebuilder:validation:MinItems=1
// +kubebuilder:validation:MaxItems=64
// +kubebuilder:validation:items:MinLength=1
// +kubebuilder:validation:items:MaxLength=256
// +listType=atomic
type Patterns []string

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

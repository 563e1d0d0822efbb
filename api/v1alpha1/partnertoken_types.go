package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// PartnerTokenModule checks a JWT's signature, issuer, audience and expiry. The device's
// name is the partner's name, a slash and the token's subject.
type PartnerTokenModule struct {
	// Audience must be in the token's "aud".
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

// Partner vouches for devices. One that signs its own tokens needs "issuer" and at least
// one of keySecretRefs, sharedSecretRefs and "jwks". One that has the portal mint them
// needs "minting". It may do both.
type Partner struct {
	// Name is part of each device's name, so that no partner can speak for another's.
	// +kubebuilder:validation:MaxLength=63
	// +kubebuilder:validation:Pattern=`^[a-z0-9]([-a-z0-9]*[a-z0-9])?$`
	Name string `json:"name"`

	// Issuer is the "iss" of the tokens that the partner signs.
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
	// URL is the key set's address. It must be https, or on loopback. Redirects are not
	// followed.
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

package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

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

	// Device is the name that the key proves. Unset means the key's "id". To rotate, list
	// two keys for one device.
	// +optional
	// +kubebuilder:validation:MaxLength=128
	Device string `json:"device,omitempty"`

	// Algorithm is the only one that the key is used with.
	Algorithm SignatureAlgorithm `json:"algorithm"`

	// SecretRef is a public key in PEM form, or a shared secret of at least 32 bytes.
	SecretRef SecretKeyRef `json:"secretRef"`
}

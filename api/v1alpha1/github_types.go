package v1alpha1

// GitHubSource is an OAuth app at GitHub or GitHub Enterprise. Register
// PORTAL/sources/NAME/callback as its callback URL. A user's groups are their
// organisations, as "acme", and their teams, as "acme:ops", in lower case.
//
// +kubebuilder:validation:XValidation:rule="(has(self.organizations) && size(self.organizations) > 0) != (has(self.allowEveryone) && self.allowEveryone)",message="anyone can have a GitHub account: either list organizations, or set allowEveryone: true"
type GitHubSource struct {
	// URL is the address of GitHub Enterprise, such as https://github.example.com.
	// It must be https, or on loopback. Unset means https://github.com.
	// +optional
	// +kubebuilder:validation:MaxLength=270
	// +kubebuilder:validation:XValidation:rule=`self.matches(r'^(https://[^/@?# ]+|http://(localhost|127\.0\.0\.1|\[::1\])(:[0-9]+)?)/?$')`,message="must be an https URL with no path, or an http one on localhost"
	URL string `json:"url,omitempty"`

	// ClientID is the OAuth app's client ID.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=256
	ClientID string `json:"clientID"`

	// ClientSecretRef is the OAuth app's client secret.
	ClientSecretRef SecretKeyRef `json:"clientSecretRef"`

	// CASecretRef holds PEM certificates to trust instead of the system's.
	// +optional
	CASecretRef *SecretKeyRef `json:"caSecretRef,omitempty"`

	// Organizations are the organisations whose members may sign in. Only they and their
	// teams become groups.
	// +optional
	// +kubebuilder:validation:MaxItems=32
	// +kubebuilder:validation:items:MaxLength=64
	// +kubebuilder:validation:items:Pattern=`^[A-Za-z0-9][-A-Za-z0-9_]*$`
	// +listType=atomic
	Organizations []string `json:"organizations,omitempty"`

	// AllowEveryone admits every account. At github.com that is anyone at all,
	// and each of them passes a rule that asks only for a sign-in.
	// +optional
	AllowEveryone bool `json:"allowEveryone,omitempty"`
}

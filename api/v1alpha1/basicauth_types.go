package v1alpha1

// ReasonBasicAuthNotAllowed is why an AuthPolicy that sets basicAuth gets no password.
const ReasonBasicAuthNotAllowed Reason = "BasicAuthNotAllowed"

// BasicAuth says who may be given users' passwords.
type BasicAuth struct {
	// AllowedNamespaces are the namespaces that may set basicAuth in their AuthPolicies.
	// Whoever runs an app there can read the password of every user who opens it, so there
	// is no "*". Removing a namespace takes effect at once.
	// +optional
	// +kubebuilder:validation:MaxItems=256
	// +kubebuilder:validation:items:MaxLength=63
	// +kubebuilder:validation:items:XValidation:rule="self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?$')",message="must be the name of a namespace; its apps get passwords, so \"*\" is not accepted"
	// +listType=atomic
	AllowedNamespaces []string `json:"allowedNamespaces,omitempty"`
}

package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// TrustedDomain lets a domain and its subdomains receive sign-ins, and says
// which namespaces may protect hosts in it. Where several cover a host, the
// most specific one decides. It belongs in Sealgate's namespace.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:categories=sealgate,shortName=sgdomain
// +kubebuilder:validation:XValidation:rule="self.metadata.name.size() <= 160",message="metadata.name must be at most 160 characters"
// +kubebuilder:printcolumn:name="Domain",type=string,JSONPath=`.spec.domain`
// +kubebuilder:printcolumn:name="Namespaces",type=string,JSONPath=`.spec.allowedNamespaces`
// +kubebuilder:printcolumn:name="Scope",type=string,JSONPath=`.spec.cookieScope`
// +kubebuilder:printcolumn:name="Ready",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].status`
// +kubebuilder:printcolumn:name="Reason",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].reason`
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
type TrustedDomain struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// Spec is the domain and who may use it.
	Spec TrustedDomainSpec `json:"spec"`
	// Status is what the operator last made of the spec.
	// +optional
	Status Status `json:"status,omitzero"`
}

// AnyNamespace in allowedNamespaces allows every namespace.
const AnyNamespace = "*"

// CookieScope says which hosts share a cookie.
// +kubebuilder:validation:Enum=Host;Domain
type CookieScope string

// The cookie scopes.
const (
	CookieScopeHost   CookieScope = "Host"
	CookieScopeDomain CookieScope = "Domain"
)

// TrustedDomainSpec is a domain and who may use it.
//
// +kubebuilder:validation:XValidation:rule="!has(self.cookieScope) || self.cookieScope != 'Domain' || (self.allowedNamespaces.size() == 1 && self.allowedNamespaces[0] != '*')",message="every app in the domain could replay a Domain cookie: name exactly one namespace in allowedNamespaces, or use cookieScope: Host",fieldPath=".cookieScope"
type TrustedDomainSpec struct {
	// Domain is a DNS name. It covers itself and its subdomains at any depth.
	// +kubebuilder:validation:MaxLength=254
	// +kubebuilder:validation:XValidation:rule="self.matches('^[^./:@?#* ]+([.][^./:@?#* ]+)*[.]?$')",message="must be a DNS name such as example.com, with no scheme, port or wildcard; subdomains are included"
	Domain string `json:"domain"`

	// AllowedNamespaces are the namespaces that may protect hosts in the domain. "*" allows
	// every namespace.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=1024
	// +kubebuilder:validation:items:MaxLength=63
	// +kubebuilder:validation:items:XValidation:rule="self.matches('^([*]|[a-z0-9]([-a-z0-9]*[a-z0-9])?)$')",message="must be the name of a namespace, or \"*\" for all"
	// +listType=atomic
	AllowedNamespaces []string `json:"allowedNamespaces"`

	// CookieScope is Host for a cookie per host that is worthless on any other,
	// or Domain for one cookie that all subdomains share. Every server in the
	// domain receives a Domain cookie and could replay it.
	// +optional
	// +kubebuilder:default=Host
	CookieScope CookieScope `json:"cookieScope,omitempty"`

	// EagerHosts are protected hosts in the domain that the browser passes through
	// right after sign-in, so that they need no round trip later. A host that is
	// down strands the user, so list only those that need it. A host with no port
	// is reached on the portal's port.
	// +optional
	// +kubebuilder:validation:MaxItems=8
	// +kubebuilder:validation:items:MaxLength=260
	// +kubebuilder:validation:items:XValidation:rule="self.matches('^[^/:@?#* ]+(:[0-9]{1,5})?$')",message="must be a host with an optional port, such as app.example.com"
	// +listType=atomic
	EagerHosts []string `json:"eagerHosts,omitempty"`
}

// TrustedDomainList is a list of TrustedDomains.
//
// +kubebuilder:object:root=true
type TrustedDomainList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []TrustedDomain `json:"items"`
}

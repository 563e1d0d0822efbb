package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// AuthPolicy puts sign-in in front of hosts, and says who may do what there.
// It belongs in the app's namespace.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:categories=sealgate,shortName=sgpolicy
// +kubebuilder:validation:XValidation:rule="self.metadata.name.size() <= 160",message="metadata.name must be at most 160 characters"
// +kubebuilder:printcolumn:name="Hosts",type=string,JSONPath=`.status.hosts`
// +kubebuilder:printcolumn:name="Mode",type=string,JSONPath=`.status.mode`
// +kubebuilder:printcolumn:name="Protected",type=string,JSONPath=`.status.protected`
// +kubebuilder:printcolumn:name="Ready",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].status`
// +kubebuilder:printcolumn:name="Reason",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].reason`
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
type AuthPolicy struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// Spec is the hosts and their rules.
	Spec AuthPolicySpec `json:"spec"`
	// Status is what the operator last made of the spec.
	// +optional
	Status AuthPolicyStatus `json:"status,omitzero"`
}

// AuthPolicySpec is a set of hosts and the rules that they share.
//
// +kubebuilder:validation:XValidation:rule="has(self.hosts) || has(self.targetRefs)",message="set targetRefs to the routes to protect, or hosts if you configure the proxy yourself"
type AuthPolicySpec struct {
	// TargetRefs are routes in this namespace. The operator protects their hosts as if they
	// were listed in "hosts", and configures their proxy to ask Sealgate. Removing a route
	// from the list opens it to everyone; deleting the policy leaves the route denying every
	// request.
	// +optional
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=16
	// +listType=map
	// +listMapKey=kind
	// +listMapKey=name
	TargetRefs []TargetRef `json:"targetRefs,omitempty"`

	// Hosts are DNS names, each protected on every port. "*.example.com" covers
	// subdomains at any depth, but not example.com itself. A host must lie in a
	// TrustedDomain that allows this namespace, and belongs to one policy at a time.
	// Listing a host here configures no proxy.
	// +optional
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=64
	// +kubebuilder:validation:items:MaxLength=254
	// +kubebuilder:validation:items:XValidation:rule="self.matches('^([*][.])?[^./:@?#* ]+([.][^./:@?#* ]+)*[.]?$')",message="must be a DNS name such as app.example.com or *.example.com, with no scheme, path or port; every port is covered"
	// +listType=atomic
	Hosts []string `json:"hosts,omitempty"`

	// Rules are tried in order, and the first whose "paths", "methods" and "when" match the
	// request decides. A request that matches none is denied.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=64
	// +listType=atomic
	Rules []Rule `json:"rules"`

	// Mode says whether refusals take effect. Observe lets through what the rules would
	// refuse, and logs and counts it, so the app is not protected. Unset means Enforce.
	// +optional
	Mode PolicyMode `json:"mode,omitempty"`

	// Assertion gives the app a signed JWT in X-Auth-Assertion, which says who is
	// calling. Its keys are at /.well-known/jwks.json on the portal.
	// +optional
	Assertion bool `json:"assertion,omitempty"`

	// DevicePolicy names the DevicePolicy, in Sealgate's namespace, whose device
	// types apply. Unset means the Realm's. While the one named does not exist,
	// only public rules admit anyone. Recognition always follows the Realm's.
	// +optional
	// +kubebuilder:validation:MaxLength=160
	DevicePolicy string `json:"devicePolicy,omitempty"`

	// CaseInsensitivePaths makes /Admin match a rule for /admin. Set it when the
	// app treats the two alike, as IIS, ASP.NET and Express do.
	// +optional
	CaseInsensitivePaths bool `json:"caseInsensitivePaths,omitempty"`

	// AllowCORSPreflight lets CORS preflights, which never carry cookies, reach
	// the app on every path. Other OPTIONS requests follow the rules.
	// +optional
	AllowCORSPreflight bool `json:"allowCORSPreflight,omitempty"`

	// BasicAuth gives the app the name and password from the sign-in form as an
	// HTTP Basic Authorization header, in place of any that a browser sends. The
	// Realm's basicAuth must allow this namespace.
	// +optional
	BasicAuth bool `json:"basicAuth,omitempty"`

	// App is how the portal's home page lists the app.
	// +optional
	App App `json:"app,omitzero"`
}

// PolicyMode says whether an AuthPolicy's refusals take effect.
//
// +kubebuilder:validation:Enum=Enforce;Observe
type PolicyMode string

// The modes of an AuthPolicy.
const (
	PolicyEnforce PolicyMode = "Enforce"
	PolicyObserve PolicyMode = "Observe"
)

// App is an entry on the portal's home page, shown to those who may open it.
type App struct {
	// Name is the entry's title. Empty means the host.
	// +optional
	// +kubebuilder:validation:MaxLength=64
	Name string `json:"name,omitempty"`

	// Description is a line below the title.
	// +optional
	// +kubebuilder:validation:MaxLength=160
	Description string `json:"description,omitempty"`

	// URL is where the entry leads, on one of the policy's hosts. Empty means an
	// entry for the root of each host that is not a wildcard, on the portal's port.
	// +optional
	// +kubebuilder:validation:MaxLength=1024
	// +kubebuilder:validation:XValidation:rule="self.matches('^https?://[^/@?# ]+(/[^ ]*)?$')",message="must be a URL on one of the policy's hosts, such as https://app.example.com/start"
	URL string `json:"url,omitempty"`

	// Hidden keeps the app off the home page.
	// +optional
	Hidden bool `json:"hidden,omitempty"`
}

// AuthPolicyStatus says what is in force.
type AuthPolicyStatus struct {
	Status `json:",inline"`

	// Hosts are the hosts that the policy holds now, in lower case and in Punycode.
	// +optional
	// +listType=atomic
	Hosts []string `json:"hosts,omitempty"`

	// Mode is the mode of the version in force.
	// +optional
	Mode PolicyMode `json:"mode,omitempty"`

	// Targets has an entry for each of the spec's targetRefs.
	// +optional
	// +listType=atomic
	Targets []TargetStatus `json:"targets,omitempty"`

	// Protected counts the targets that are protected, as in "1/2".
	// +optional
	Protected string `json:"protected,omitempty"`
}

// AuthPolicyList is a list of AuthPolicies.
//
// +kubebuilder:object:root=true
type AuthPolicyList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []AuthPolicy `json:"items"`
}

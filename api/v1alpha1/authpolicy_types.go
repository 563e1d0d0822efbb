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
	// TargetRefs are routes in this namespace. The operator adds their hosts to
	// Hosts, and configures their proxy to ask Sealgate. Removing one from the list
	// opens it; deleting the policy leaves it denying every request.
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

	// Rules are tried in order, and the first whose paths, methods and when match
	// the request decides. A request that matches none is denied.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=64
	// +listType=atomic
	Rules []Rule `json:"rules"`

	// Mode Observe lets through what the rules would refuse, and logs and counts
	// it. The app is then not protected. Unset means Enforce.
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

// Rule decides the requests that match its paths, methods and condition.
//
// +kubebuilder:validation:XValidation:rule="[has(self.public) && self.public, has(self.allow), has(self.deny) && self.deny].exists_one(x, x)",message="set exactly one of allow, public: true and deny: true"
// +kubebuilder:validation:XValidation:rule="!has(self.require) || has(self.allow)",message="require applies to the users that allow names: add allow, such as {authenticated: true}"
type Rule struct {
	// Paths that the rule applies to. Unset means every path. The query is never matched.
	// +optional
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=32
	// +listType=atomic
	Paths []PathMatch `json:"paths,omitempty"`

	// Methods that the rule applies to. Unset means every method. GET covers HEAD.
	// +optional
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=16
	// +kubebuilder:validation:items:MaxLength=24
	// +kubebuilder:validation:items:XValidation:rule="self.matches('^[A-Z][-A-Z]*$')",message="must be an HTTP method in capitals, such as GET"
	// +listType=atomic
	Methods []string `json:"methods,omitempty"`

	// When is a CEL expression. If it is false, the next rule is tried; if it fails,
	// the request is denied. It can read request.method, path, host, address,
	// headers and query; user.name, email, source and groups; and device.type, name
	// and groups. For example: cidr('10.0.0.0/8').containsIP(request.address)
	// +optional
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=2048
	When string `json:"when,omitempty"`

	// Public admits everyone, signed in or not.
	// +optional
	Public bool `json:"public,omitempty"`

	// Allow admits the users that it names and refuses all others.
	// +optional
	Allow *Allow `json:"allow,omitempty"`

	// Require asks more of the users that Allow admits. One who falls short is
	// asked for what is missing, and returns to the same URL.
	// +optional
	Require *Require `json:"require,omitempty"`

	// Deny refuses everyone.
	// +optional
	Deny bool `json:"deny,omitempty"`
}

// Require is what a sign-in must have. Every field that is set must hold.
type Require struct {
	// PrivateComputer needs that answer on the sign-in page.
	// +optional
	PrivateComputer bool `json:"privateComputer,omitempty"`

	// KnownDevice needs a browser that the user has trusted. The Realm's
	// DevicePolicy must have recognition.
	// +optional
	KnownDevice bool `json:"knownDevice,omitempty"`

	// SecondFactorWithin needs a challenge passed this recently. Security
	// questions do not count. The Realm's DevicePolicy must have recognition.
	// +optional
	// +kubebuilder:validation:Type=string
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:XValidation:rule="self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$') && duration(self) >= duration('1s') && duration(self) <= duration('8760h')",message="must be a duration from 1s to 8760h, such as 15m"
	SecondFactorWithin *metav1.Duration `json:"secondFactorWithin,omitempty"`
}

// PathMatch is a path, written as it reads once decoded: "/my files", not "/my%20files".
//
// +kubebuilder:validation:XValidation:rule="has(self.prefix) != has(self.exact)",message="set exactly one of prefix and exact"
type PathMatch struct {
	// Prefix matches whole segments: /docs covers /docs and /docs/a, but not /docs-old.
	// +optional
	Prefix Path `json:"prefix,omitempty"`

	// Exact matches one path.
	// +optional
	Exact Path `json:"exact,omitempty"`
}

// Path is an absolute URL path in its plain form.
//
// +kubebuilder:validation:MaxLength=256
// +kubebuilder:validation:XValidation:rule=`self.matches(r'^/[^?#%;*\\\pC]*$')`,message="must be a decoded path such as /admin, with no query, wildcard, semicolon or backslash; a prefix already covers everything below it"
// +kubebuilder:validation:XValidation:rule="!self.matches('//|[. ](/|$)|/ ')",message="must have no empty segment, and none that ends in a dot or has a space at either end"
type Path string

// Allow names callers. One whose device type is admitted, who passes that type's
// modules, and who matches any one of the other entries is admitted.
//
// +kubebuilder:validation:XValidation:rule="(has(self.users) || has(self.groups) || has(self.emailDomains) || has(self.devices)) ? !(has(self.authenticated) && self.authenticated) : (has(self.authenticated) && self.authenticated) || has(self.deviceTypes)",message="set either authenticated: true for every signed-in user, or users, groups or emailDomains for some of them"
// +kubebuilder:validation:XValidation:rule="!has(self.devices) || has(self.deviceTypes)",message="a rule admits only browsers unless it names device types: add deviceTypes"
type Allow struct {
	// Authenticated admits every caller who passed a module other than passThrough.
	// +optional
	Authenticated bool `json:"authenticated,omitempty"`

	// Users are names as X-Auth-User gives them: with the source's prefix, and case-sensitive.
	// +optional
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=256
	// +kubebuilder:validation:items:MinLength=1
	// +kubebuilder:validation:items:MaxLength=160
	// +listType=atomic
	Users []string `json:"users,omitempty"`

	// Groups are names with the source's prefix, and case-sensitive. A device has
	// those that its DevicePolicy gives it.
	// +optional
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=512
	// +kubebuilder:validation:items:MinLength=1
	// +kubebuilder:validation:items:MaxLength=288
	// +listType=atomic
	Groups []string `json:"groups,omitempty"`

	// EmailDomains admit users whose address is at exactly that domain, not at a subdomain.
	// +optional
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=32
	// +kubebuilder:validation:items:MaxLength=254
	// +kubebuilder:validation:items:XValidation:rule="self.matches('^[^/:@* ]+$')",message="must be a domain such as example.com, with no @ or wildcard"
	// +listType=atomic
	EmailDomains []string `json:"emailDomains,omitempty"`

	// Devices are names as X-Auth-Device gives them, such as kiosk/SN-1042.
	// +optional
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=256
	// +kubebuilder:validation:items:MinLength=1
	// +kubebuilder:validation:items:MaxLength=384
	// +listType=atomic
	Devices []string `json:"devices,omitempty"`

	// DeviceTypes are names from the DevicePolicy, browser or unknown. Unset means
	// browser alone. With no other field, whoever passes the type's modules is
	// admitted, which for passThrough is anyone who claims the type.
	// +optional
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=34
	// +kubebuilder:validation:items:MinLength=1
	// +kubebuilder:validation:items:MaxLength=63
	// +listType=atomic
	DeviceTypes []string `json:"deviceTypes,omitempty"`
}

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

	// Hosts are those that the policy holds now, in canonical form.
	// +optional
	// +listType=atomic
	Hosts []string `json:"hosts,omitempty"`

	// Mode is that of the version in force.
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

package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// Rule decides the requests that match its paths, methods and condition.
//
// +kubebuilder:validation:XValidation:rule="[has(self.public) && self.public, has(self.allow), has(self.deny) && self.deny].exists_one(x, x)",message="set exactly one of allow, public: true and deny: true"
// +kubebuilder:validation:XValidation:rule="!has(self.require) || has(self.allow)",message="require applies to the users that allow names: add allow, such as {authenticated: true}"
type Rule struct {
	// Paths are the paths that the rule applies to. Unset means every path. The query is
	// never matched.
	// +optional
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=32
	// +listType=atomic
	Paths []PathMatch `json:"paths,omitempty"`

	// Methods are the HTTP methods that the rule applies to. Unset means every method. GET
	// covers HEAD.
	// +optional
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=16
	// +kubebuilder:validation:items:MaxLength=24
	// +kubebuilder:validation:items:XValidation:rule="self.matches('^[A-Z][-A-Z]*$')",message="must be an HTTP method in capitals, such as GET"
	// +listType=atomic
	Methods []string `json:"methods,omitempty"`

	// When is a CEL expression. If it is false, the next rule is tried; if it fails, the
	// request is denied. It can read "request" (method, path, host, address, headers,
	// query), "user" (name, email, source, groups) and "device" (type, name, groups). For
	// example: "cidr('10.0.0.0/8').containsIP(request.address)".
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

	// Require asks more of the users that "allow" admits. One who falls short is asked for
	// what is missing, and returns to the same URL.
	// +optional
	Require *Require `json:"require,omitempty"`

	// Deny refuses everyone.
	// +optional
	Deny bool `json:"deny,omitempty"`
}

// Require is what a sign-in must have. Every field that is set must hold.
type Require struct {
	// PrivateComputer needs the user to have chosen a private computer on the sign-in page.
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

// Allow says who is admitted. A caller must be of an admitted device type, pass that
// type's modules, and match any one entry of the other fields.
//
// +kubebuilder:validation:XValidation:rule="(has(self.users) || has(self.groups) || has(self.emailDomains) || has(self.devices)) ? !(has(self.authenticated) && self.authenticated) : (has(self.authenticated) && self.authenticated) || has(self.deviceTypes)",message="set either authenticated: true for every signed-in user, or users, groups or emailDomains for some of them"
// +kubebuilder:validation:XValidation:rule="!has(self.devices) || has(self.deviceTypes)",message="a rule admits only browsers unless it names device types: add deviceTypes"
type Allow struct {
	// Authenticated admits every signed-in user, and every device of an admitted type that
	// passed a module other than passThrough.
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

	// DeviceTypes are names of the DevicePolicy's types, or "browser" or "unknown". Unset
	// means "browser" alone. With no other field, whoever passes the type's modules is
	// admitted, which for passThrough is anyone who claims the type.
	// +optional
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=34
	// +kubebuilder:validation:items:MinLength=1
	// +kubebuilder:validation:items:MaxLength=63
	// +listType=atomic
	DeviceTypes []string `json:"deviceTypes,omitempty"`
}

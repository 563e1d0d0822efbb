package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// RealmName is the name of the one Realm.
const RealmName = "default"

// Realm says where the portal is and who can sign in. There is one, named
// "default", in Sealgate's namespace.
//
// +kubebuilder:object:root=true
// +kubebuilder:subresource:status
// +kubebuilder:resource:categories=sealgate,shortName=sgrealm
// +kubebuilder:validation:XValidation:rule="self.metadata.name == 'default'",message="there is one Realm: set metadata.name to default"
// +kubebuilder:printcolumn:name="Portal",type=string,JSONPath=`.spec.portalURL`
// +kubebuilder:printcolumn:name="Ready",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].status`
// +kubebuilder:printcolumn:name="Reason",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].reason`
// +kubebuilder:printcolumn:name="Sources",type=string,JSONPath=`.status.conditions[?(@.type=="SourcesAvailable")].reason`
// +kubebuilder:printcolumn:name="Age",type=date,JSONPath=`.metadata.creationTimestamp`
type Realm struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// Spec is the portal and its identity sources.
	Spec RealmSpec `json:"spec"`
	// Status is what the operator last made of the spec.
	// +optional
	Status Status `json:"status,omitzero"`
}

// RealmSpec is the portal and its identity sources.
//
// +kubebuilder:validation:XValidation:rule="!self.portalURL.startsWith('http://') || (has(self.allowInsecureHTTP) && self.allowInsecureHTTP) || self.portalURL.matches('^(?i)http://([^/:]+[.])?localhost[.]?(:[0-9]+)?/?$')",message="plain HTTP exposes passwords and cookies: use https, or a localhost name, or set allowInsecureHTTP: true",fieldPath=".portalURL"
type RealmSpec struct {
	// PortalURL is where browsers reach the portal: a scheme, a host and an
	// optional port. Every protected host is taken to use the same scheme,
	// whatever the proxy reports.
	// +kubebuilder:validation:MaxLength=270
	// +kubebuilder:validation:XValidation:rule="self.matches('^https?://[^/:@?#* ]+(:[0-9]{1,5})?/?$')",message="must be a scheme and a host with no path, such as https://login.example.com"
	PortalURL string `json:"portalURL"`

	// AllowInsecureHTTP permits an http portalURL on a name other than localhost.
	// Passwords and cookies then cross the network in the clear.
	// +optional
	AllowInsecureHTTP bool `json:"allowInsecureHTTP,omitempty"`

	// KeyStores names the KeyStore for each answer to the sign-in page's question, public or
	// private computer.
	KeyStores KeyStoreRefs `json:"keyStores"`

	// MaxSessionAge ends a sign-in however active its user is. Lowering it
	// applies to existing sign-ins; raising it applies to new ones.
	// +optional
	// +kubebuilder:default="12h"
	// +kubebuilder:validation:Type=string
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:XValidation:rule="self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$') && duration(self) >= duration('1s') && duration(self) <= duration('8760h')",message="must be a duration from 1s to 8760h, such as 12h; write days as hours"
	MaxSessionAge metav1.Duration `json:"maxSessionAge,omitzero"`

	// RevalidationInterval is how often live sign-ins are checked against their
	// source, so that a removed user or a changed group takes effect.
	// +optional
	// +kubebuilder:default="2m"
	// +kubebuilder:validation:Type=string
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:XValidation:rule="self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$') && duration(self) >= duration('1s') && duration(self) <= duration('24h')",message="must be a duration from 1s to 24h, such as 2m"
	RevalidationInterval metav1.Duration `json:"revalidationInterval,omitzero"`

	// IdentitySources are where accounts live. Those that take a password are asked in
	// order, and the first that accepts it signs the user in. The others get a button each.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=8
	// +listType=map
	// +listMapKey=name
	IdentitySources []IdentitySource `json:"identitySources"`

	// DevicePolicy names the DevicePolicy for browsers. Unset means that devices
	// are not tracked. While the one named does not exist, nobody can sign in.
	// +optional
	// +kubebuilder:validation:MaxLength=160
	DevicePolicy string `json:"devicePolicy,omitempty"`

	// BasicAuth lets named namespaces have users' passwords, for apps that want
	// HTTP Basic. Unset means that none may, and that no password is kept.
	// +optional
	BasicAuth BasicAuth `json:"basicAuth,omitzero"`

	// Notifiers carry codes and warnings to users.
	// +optional
	Notifiers Notifiers `json:"notifiers,omitzero"`

	// TrustedProxies are the addresses or CIDR ranges of load balancers in front
	// of the proxy, whose X-Forwarded-For entries are believed. The proxy that
	// connects to Sealgate need not be listed if its address is private or loopback.
	// +optional
	// +kubebuilder:validation:MaxItems=64
	// +kubebuilder:validation:items:MaxLength=49
	// +kubebuilder:validation:items:XValidation:rule="isCIDR(self) || isIP(self)",message="must be an IP address or a CIDR range, such as 10.0.0.0/8"
	// +listType=atomic
	TrustedProxies []string `json:"trustedProxies,omitempty"`

	// Throttle limits wrong passwords.
	// +optional
	// +kubebuilder:default={}
	Throttle Throttle `json:"throttle,omitzero"`

	// Branding sets the name and the logo on Sealgate's pages.
	// +optional
	Branding Branding `json:"branding,omitzero"`
}

// KeyStoreRefs names two KeyStores in Sealgate's namespace. They may be the same.
type KeyStoreRefs struct {
	// Private seals the cookies of private computers.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=160
	Private string `json:"private"`

	// Public seals the cookies of public computers.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=160
	Public string `json:"public"`
}

// SecretKeyRef is one value of a Secret in Sealgate's namespace.
type SecretKeyRef struct {
	// Name is the Secret's name.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=253
	Name string `json:"name"`

	// Key is the entry in the Secret.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=253
	Key string `json:"key"`
}

// Throttle limits wrong passwords within a window of time. A throttle ends with
// its window, and never ends a sign-in.
type Throttle struct {
	// Window is how long wrong passwords are counted, from the first one.
	// +optional
	// +kubebuilder:default="5m"
	// +kubebuilder:validation:Type=string
	// +kubebuilder:validation:MaxLength=32
	// +kubebuilder:validation:XValidation:rule="self.matches('^([0-9]{1,6}([.][0-9]+)?(ms|s|m|h))+$') && duration(self) >= duration('1s') && duration(self) <= duration('24h')",message="must be a duration from 1s to 24h, such as 5m"
	Window metav1.Duration `json:"window,omitzero"`

	// PerAccountAndAddress limits one address's guesses at one account.
	// +optional
	// +kubebuilder:default=5
	// +kubebuilder:validation:Minimum=1
	PerAccountAndAddress int32 `json:"perAccountAndAddress,omitempty"`

	// PerAccount limits guesses at one account from all addresses together.
	// +optional
	// +kubebuilder:default=20
	// +kubebuilder:validation:Minimum=1
	PerAccount int32 `json:"perAccount,omitempty"`

	// PerAddress limits one address's guesses at all accounts together. An IPv6 /64 is one address.
	// +optional
	// +kubebuilder:default=100
	// +kubebuilder:validation:Minimum=1
	PerAddress int32 `json:"perAddress,omitempty"`
}

// Branding is the name and the logo on Sealgate's pages.
type Branding struct {
	// Name is your organisation's name. Empty means "Sealgate".
	// +optional
	// +kubebuilder:validation:MaxLength=64
	Name string `json:"name,omitempty"`

	// LogoSecretRef is a PNG, JPEG, WebP or SVG image of at most 128 KiB.
	// Unset means Sealgate's own mark.
	// +optional
	LogoSecretRef *SecretKeyRef `json:"logoSecretRef,omitempty"`
}

// RealmList is a list of Realms.
//
// +kubebuilder:object:root=true
type RealmList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []Realm `json:"items"`
}

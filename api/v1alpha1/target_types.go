package v1alpha1

// TargetKind is a kind of route that the operator can wire.
//
// +kubebuilder:validation:Enum=Ingress;HTTPRoute
type TargetKind string

// The kinds of target.
const (
	TargetIngress   TargetKind = "Ingress"
	TargetHTTPRoute TargetKind = "HTTPRoute"
)

// TargetRef names an Ingress or an HTTPRoute in the policy's namespace.
//
// +kubebuilder:validation:XValidation:rule="!has(self.group) || self.group == (self.kind == 'Ingress' ? 'networking.k8s.io' : 'gateway.networking.k8s.io')",message="group must be networking.k8s.io for an Ingress and gateway.networking.k8s.io for an HTTPRoute, or be left out"
type TargetRef struct {
	// Group is the kind's API group. It may be left out.
	// +optional
	// +kubebuilder:validation:MaxLength=253
	Group string `json:"group,omitempty"`

	// Kind is the route's kind.
	Kind TargetKind `json:"kind"`

	// Name is the route's name.
	// +kubebuilder:validation:MaxLength=253
	// +kubebuilder:validation:XValidation:rule="self.matches('^[a-z0-9]([-.a-z0-9]*[a-z0-9])?$')",message="must be the name of a route in the policy's own namespace, such as web"
	Name string `json:"name"`
}

// Proxy is a proxy that the operator can wire.
type Proxy string

// The proxies, as ProxyAnnotation and a target's status name them.
const (
	ProxyIngressNginx Proxy = "ingress-nginx"
	ProxyTraefik      Proxy = "traefik"
	ProxyEnvoyGateway Proxy = "envoy-gateway"
)

// Annotations that the cluster's admin may put on a class.
const (
	// ProxyAnnotation goes on an IngressClass or a GatewayClass whose controller has been
	// given a name of its own. It names the proxy: "ingress-nginx", "traefik" or
	// "envoy-gateway".
	ProxyAnnotation = "sealgate.io/proxy"
	// TraefikSafeNamingAnnotation goes on an IngressClass. Set it to "true" if Traefik runs
	// with providers.kubernetesCRD.safeNaming.
	TraefikSafeNamingAnnotation = "sealgate.io/traefik-safe-naming"
)

// The reasons of a target. All but the first are also reasons of the Ready condition.
const (
	ReasonWired             Reason = "Wired"
	ReasonWiringOff         Reason = "WiringOff"
	ReasonTargetNotFound    Reason = "TargetNotFound"
	ReasonTargetConflict    Reason = "TargetConflict"
	ReasonClassNotFound     Reason = "ClassNotFound"
	ReasonUnknownController Reason = "UnknownController"
	ReasonCRDNotFound       Reason = "CRDNotFound"
	ReasonAuthConflict      Reason = "AuthConflict"
	ReasonInvalidTarget     Reason = "InvalidTarget"
	ReasonNotAccepted       Reason = "NotAccepted"
)

// TargetStatus says whether a target is protected, and why not.
type TargetStatus struct {
	// Kind is the target's kind.
	Kind TargetKind `json:"kind"`

	// Name is the target's name.
	Name string `json:"name"`

	// Proxy is the proxy that serves the target, if it is one that can be wired.
	// +optional
	Proxy Proxy `json:"proxy,omitempty"`

	// Protected is true if the proxy is configured to check all of the target's requests
	// against this policy. They may all be denied: see Ready.
	Protected bool `json:"protected"`

	// Reason says what is in the way, or is "Wired" if nothing is left to do.
	Reason Reason `json:"reason"`

	// Message names the fix.
	// +optional
	Message string `json:"message,omitempty"`
}

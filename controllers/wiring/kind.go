package wiring

import "k8s.io/apimachinery/pkg/runtime/schema"

// Kind is a kind of Kubernetes object that wiring reads or writes.
type Kind struct {
	schema.GroupVersionResource
	Name string
}

// GatewayGroup is the Gateway API's.
const GatewayGroup = "gateway.networking.k8s.io"

// The kinds, each in the version that the most clusters serve.
var (
	Ingress        = kind("networking.k8s.io", "v1", "ingresses", "Ingress")
	IngressClass   = kind("networking.k8s.io", "v1", "ingressclasses", "IngressClass")
	Middleware     = kind("traefik.io", "v1alpha1", "middlewares", "Middleware")
	HTTPRoute      = kind(GatewayGroup, "v1", "httproutes", "HTTPRoute")
	Gateway        = kind(GatewayGroup, "v1", "gateways", "Gateway")
	GatewayClass   = kind(GatewayGroup, "v1", "gatewayclasses", "GatewayClass")
	ReferenceGrant = kind(GatewayGroup, "v1beta1", "referencegrants", "ReferenceGrant")
	SecurityPolicy = kind("gateway.envoyproxy.io", "v1alpha1", "securitypolicies", "SecurityPolicy")
)

func kind(group, version, resource, name string) Kind {
	return Kind{schema.GroupVersionResource{Group: group, Version: version, Resource: resource}, name}
}

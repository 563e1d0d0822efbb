package wiring

import (
	"fmt"

	"k8s.io/apimachinery/pkg/util/validation"
)

// The ports of Sealgate's Service.
const (
	PortalPort = 8080
	CheckPort  = 9000
	GRPCPort   = 9001
)

// OperatorName is that of the operator's Lease and Deployment, and the source of its events.
const OperatorName = "sealgate-operator"

// DefaultClusterDomain is that of most clusters.
const DefaultClusterDomain = "cluster.local"

const portalSuffix = "-portal"

// Service is the Kubernetes Service in front of "sealgate serve".
type Service struct{ namespace, name, clusterDomain string }

// ParseService checks the values of --namespace, --service and --cluster-domain.
func ParseService(namespace, name, clusterDomain string) (Service, error) {
	switch {
	case len(validation.IsDNS1123Label(namespace)) > 0:
		return Service{}, fmt.Errorf("%q is not the name of a namespace: correct --namespace", namespace)
	case len(validation.IsDNS1123Label(name)) > 0 || len(name+portalSuffix) > validation.DNS1123LabelMaxLength:
		return Service{}, fmt.Errorf("%q is not the name of a Service, with room for %q after it: correct --service", name, portalSuffix)
	case len(validation.IsDNS1123Subdomain(clusterDomain)) > 0:
		return Service{}, fmt.Errorf("%q is not a DNS domain such as cluster.local: correct --cluster-domain", clusterDomain)
	}
	return Service{namespace, name, clusterDomain}, nil
}

// Namespace is Sealgate's own.
func (s Service) Namespace() string { return s.namespace }

// Name is that of the Service with every port.
func (s Service) Name() string { return s.name }

// ClusterDomain is the cluster's DNS domain.
func (s Service) ClusterDomain() string { return s.clusterDomain }

// PortalName is that of a second Service, with the portal's port alone. A
// ReferenceGrant cannot name a port, so apps' routes are granted only this one.
func (s Service) PortalName() string { return s.name + portalSuffix }

// Host is the full DNS name of the Service with every port.
func (s Service) Host() string { return s.name + "." + s.namespace + ".svc." + s.clusterDomain }

// CheckURL is the URL of a path on the check listener. The name is in full
// because nginx's resolver has no search domains.
func (s Service) CheckURL(path string) string {
	return fmt.Sprintf("http://%s:%d%s", s.Host(), CheckPort, path)
}

// Backend is a Service's port, by number or by name. It is zero for a backend that is no Service.
type Backend struct {
	Namespace, Name string
	Port            int32
	PortName        string
}

// IsPortal reports whether a backend is the portal listener.
func (s Service) IsPortal(b Backend) bool {
	return b.Namespace == s.namespace && (b.Name == s.PortalName() || b.Name == s.name && (b.Port == PortalPort || b.PortName == "portal"))
}

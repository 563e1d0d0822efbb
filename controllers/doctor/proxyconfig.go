package doctor

import (
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/envoygateway"
	"github.com/sealgate/sealgate/controllers/wiring/routes"
	"github.com/sealgate/sealgate/controllers/wiring/traefik"
	"github.com/sealgate/sealgate/internal/compiled"
)

// printCommand has every flag that it takes to print what the operator would
// write for the route. No value needs quoting, since each is a validated name.
func (e examination) printCommand(route *routes.Route, policy wiring.Policy) string {
	name := "NAMESPACE/NAME"
	if !policy.IsZero() {
		name = policy.String()
	}
	words := []string{"sealgate proxy-config", string(route.Proxy), "--namespace", e.Service.Namespace(), "--service", e.Service.Name()}
	if domain := e.Service.ClusterDomain(); domain != wiring.DefaultClusterDomain {
		words = append(words, "--cluster-domain", domain)
	}
	words = append(words, "--policy", name)
	switch route.Proxy {
	case v1alpha1.ProxyIngressNginx:
		words = append(words, e.nginxFlags(route)...)
	case v1alpha1.ProxyTraefik:
		words = append(words, traefikFlags(route)...)
	case v1alpha1.ProxyEnvoyGateway:
		words = append(words, e.envoyFlags(route)...)
	}
	return strings.Join(words, " ")
}

func (e examination) nginxFlags(route *routes.Route) []string {
	flags := []string{"--class", route.Class.GetName()}
	if realm, ok := e.inForce[compiled.RealmRef()].(*compiled.Realm); ok && !realm.Secure {
		flags = append(flags, "--plain-http")
	}
	return flags
}

func traefikFlags(route *routes.Route) []string {
	flags := []string{"--class", route.Class.GetName()}
	if router, err := traefik.RouterOf(route.Ingress.Annotations); err == nil {
		flags = append(flags, router.Flags()...)
	}
	if traefik.SafeNaming(route.Class) {
		flags = append(flags, "--safe-naming")
	}
	return flags
}

func (e examination) envoyFlags(route *routes.Route) []string {
	flags := []string{"--route", route.Name}
	for _, parent := range route.Parents {
		gateway := parent.Gateway.Namespace + "/" + parent.Gateway.Name
		if listener := parent.Ref.SectionName; listener != nil {
			gateway += "/" + string(*listener)
		}
		flags = append(flags, "--gateway", gateway)
	}
	// Without it, the route would lose what the Gateway's SecurityPolicy enforces.
	if merge, _ := envoygateway.Coexist(route.HTTPRoute, route.Parents, e.securityPolicies); merge {
		flags = append(flags, "--merge")
	}
	return flags
}

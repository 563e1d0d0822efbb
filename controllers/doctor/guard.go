package doctor

import (
	"cmp"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/envoygateway"
	"github.com/sealgate/sealgate/controllers/wiring/ingressnginx"
	"github.com/sealgate/sealgate/controllers/wiring/routes"
	"github.com/sealgate/sealgate/controllers/wiring/traefik"
)

// guard is what a route's proxy is set up to do, whoever set it up.
type guard struct {
	// asks is true if the proxy calls Sealgate's check.
	asks bool
	// policy is zero if it does not, or lets the host pick the policy.
	policy wiring.Policy
	// flaw is why the route does not work as a checked one should.
	flaw *wiring.Obstacle
	// opaque names something that might call the check, and that cannot be read.
	opaque string
}

func (e examination) guardOf(route *routes.Route) guard {
	switch route.Proxy {
	case v1alpha1.ProxyIngressNginx:
		return nginxGuard(route.Ingress.Annotations)
	case v1alpha1.ProxyTraefik:
		return e.traefikGuard(route)
	case v1alpha1.ProxyEnvoyGateway:
		return e.envoyGuard(route)
	}
	return guard{opaque: "a proxy that Sealgate does not know"}
}

func nginxGuard(annotations map[string]string) guard {
	policy := ingressnginx.Asked(annotations)
	if policy.IsZero() {
		return guard{}
	}
	return guard{asks: true, policy: policy, flaw: cmp.Or(ingressnginx.Bypass(annotations), ingressnginx.Incomplete(annotations))}
}

func (e examination) traefikGuard(route *routes.Route) (g guard) {
	listed := traefik.Resolve(route.Ingress.Annotations[traefik.MiddlewaresAnnotation], traefik.SafeNaming(route.Class), e.middlewares)
	if listed.Check != nil {
		g = guard{asks: true, policy: listed.Check.Asked(), flaw: listed.Check.Bypass()}
	} else if listed.Opaque != "" {
		g.opaque = "the middleware " + listed.Opaque
	}
	if listed.Missing != "" {
		g.flaw = wiring.Obstaclef(v1alpha1.ReasonInvalidTarget, "it lists the Middleware %s, which does not exist, so Traefik drops the route: restore it", listed.Missing)
	}
	return g
}

func (e examination) envoyGuard(route *routes.Route) (g guard) {
	deciding := envoygateway.Deciding(route.HTTPRoute, route.Parents, e.securityPolicies)
	if deciding == nil {
		return guard{}
	}
	if g.policy, g.asks = deciding.Asks(e.Service); !g.asks {
		return guard{}
	}
	// The route's own Obstacle is a parent that another proxy serves.
	g.flaw = cmp.Or(route.Obstacle, deciding.Bypass(), deciding.Refusal())
	check := wiring.Backend{Namespace: e.Service.Namespace(), Name: e.Service.Name()}
	if g.flaw == nil && !envoygateway.Granted(e.grants, wiring.SecurityPolicy, deciding.Namespace, check) {
		g.flaw = wiring.Obstaclef(v1alpha1.ReasonNotAccepted,
			"no ReferenceGrant in namespace %s lets SecurityPolicy %s/%s reach the check, so Envoy Gateway answers 500: restore it", check.Namespace, deciding.Namespace, deciding.Name)
	}
	return g
}

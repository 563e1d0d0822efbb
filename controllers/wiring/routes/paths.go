package routes

import (
	"slices"

	networkingv1 "k8s.io/api/networking/v1"
	"k8s.io/utils/ptr"
	gatewayv1 "sigs.k8s.io/gateway-api/apis/v1"

	"github.com/sealgate/sealgate/controllers/wiring"
)

// Path is one way from a route to a backend. A rule that only redirects has none.
type Path struct {
	// Hosts is empty if the path is served on every host.
	Hosts []string
	// Match is the path or the expression, as it is written.
	Match   string
	Backend wiring.Backend
}

// Paths lists where the route leads.
func (r *Route) Paths() []Path {
	if r.HTTPRoute != nil {
		return r.httpRoutePaths()
	}
	return r.ingressPaths()
}

// ServesPortal reports whether a route in Sealgate's namespace leads to the portal
// listener. It goes by the backend, since the Realm's host may not be known yet.
func (r *Route) ServesPortal(service wiring.Service) bool {
	return r.Namespace == service.Namespace() && slices.ContainsFunc(r.Paths(), func(p Path) bool { return service.IsPortal(p.Backend) })
}

func (r *Route) ingressPaths() (paths []Path) {
	add := func(hosts []string, match string, to networkingv1.IngressBackend) {
		path := Path{Hosts: hosts, Match: match}
		if to.Service != nil {
			path.Backend = wiring.Backend{Namespace: r.Namespace, Name: to.Service.Name, Port: to.Service.Port.Number, PortName: to.Service.Port.Name}
		}
		paths = append(paths, path)
	}
	if fallback := r.Ingress.Spec.DefaultBackend; fallback != nil {
		add(r.Hosts, "/", *fallback)
	}
	for _, rule := range r.Ingress.Spec.Rules {
		var hosts []string
		if rule.Host != "" {
			hosts = []string{rule.Host}
		}
		for _, path := range ptr.Deref(rule.HTTP, networkingv1.HTTPIngressRuleValue{}).Paths {
			add(hosts, path.Path, path.Backend)
		}
	}
	return paths
}

func (r *Route) httpRoutePaths() (paths []Path) {
	for _, rule := range r.HTTPRoute.Spec.Rules {
		matches := rule.Matches
		if len(matches) == 0 {
			matches = []gatewayv1.HTTPRouteMatch{{}}
		}
		for _, ref := range rule.BackendRefs {
			var backend wiring.Backend
			if ptr.Deref(ref.Kind, "Service") == "Service" {
				namespace := ptr.Deref(ref.Namespace, gatewayv1.Namespace(r.Namespace))
				backend = wiring.Backend{Namespace: string(namespace), Name: string(ref.Name), Port: ptr.Deref(ref.Port, 0)}
			}
			for _, match := range matches {
				paths = append(paths, Path{r.Hosts, ptr.Deref(ptr.Deref(match.Path, gatewayv1.HTTPPathMatch{}).Value, "/"), backend})
			}
		}
	}
	return paths
}

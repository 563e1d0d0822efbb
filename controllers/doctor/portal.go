package doctor

import (
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/envoygateway"
	"github.com/sealgate/sealgate/controllers/wiring/routes"
	"github.com/sealgate/sealgate/internal/surface"
)

// realm checks that there is one, and that browsers can reach its portal.
func (e examination) realm() []Finding {
	namespace := e.Service.Namespace()
	realm := first(e.realms, func(r *v1alpha1.Realm) bool { return r.Namespace == namespace })
	if realm == nil {
		return []Finding{problem("There is no Realm in namespace %s, so nobody can sign in", namespace).
			fix("apply a Realm named %s, such as the one in config/samples, or correct --namespace", v1alpha1.RealmName)}
	}
	// The Realm's own condition reports a portalURL that cannot be read.
	host, err := wiring.PortalHostOf(realm)
	servesIt := func(r *routes.Route) bool { return e.leadsToPortal(r, host.String(), isRoot) && e.isUnchecked(r) }
	if err != nil || e.ExternalPortal || slices.ContainsFunc(e.routes, servesIt) {
		return nil
	}
	return []Finding{problem("No Ingress or HTTPRoute takes %s to the portal unchecked, so nobody can sign in", host).
		fix("route that host to port %d of Service %s/%s, as the chart's value expose does; if another proxy serves it, pass --external-portal", wiring.PortalPort, namespace, e.Service.PortalName())}
}

// agents are the routes by which the proxy that serves app on a host sends /.sealgate/ to the portal.
func (e examination) agents(app *routes.Route, host string) (agents []*routes.Route) {
	for _, agent := range e.routes {
		// nginx has a server block for each host, which takes no paths from a wildcard's.
		merged := app.Proxy != v1alpha1.ProxyIngressNginx || slices.Contains(agent.Hosts, host)
		if merged && sameProxy(app, agent) && e.leadsToPortal(agent, host, isAgent) {
			agents = append(agents, agent)
		}
	}
	return agents
}

func (e examination) hasAgent(app *routes.Route, host string) bool {
	return slices.ContainsFunc(e.agents(app, host), e.isUnchecked)
}

// isUnchecked must hold for a route to the portal, or signing in there would loop.
func (e examination) isUnchecked(route *routes.Route) bool { return !e.guardOf(route).asks }

func (e examination) leadsToPortal(route *routes.Route, host string, wanted func(match string) bool) bool {
	if len(route.Hosts) > 0 && !covers(route.Hosts, host) || lacksProxy(route) {
		return false
	}
	return slices.ContainsFunc(route.Paths(), func(path routes.Path) bool {
		return (len(path.Hosts) == 0 || covers(path.Hosts, host)) && wanted(path.Match) && e.isPortal(path.Backend) &&
			envoygateway.Granted(e.grants, wiring.HTTPRoute, route.Namespace, path.Backend)
	}) && (route.HTTPRoute == nil || envoygateway.RouteRefusal(route.HTTPRoute) == nil)
}

// lacksProxy is false for an Ingress with no class at all, which a proxy may serve by default.
func lacksProxy(route *routes.Route) bool {
	return route.Proxy == "" && route.Obstacle.Reason == v1alpha1.ReasonClassNotFound && (route.Ingress == nil || route.Ingress.Spec.IngressClassName != nil)
}

// isPortal follows an ExternalName, which is how an Ingress leaves its namespace.
func (e examination) isPortal(backend wiring.Backend) bool {
	if alias := e.service(backend.Namespace, backend.Name); alias != nil {
		if labels := strings.Split(alias.Spec.ExternalName, "."); len(labels) > 2 && labels[2] == "svc" {
			backend.Name, backend.Namespace = labels[0], labels[1]
		}
	}
	return e.Service.IsPortal(backend)
}

func (e examination) needsServers(route *routes.Route) bool {
	return e.guardOf(route).asks || route.ServesPortal(e.Service)
}

// isRoot takes /, or a regular expression such as /(.*).
func isRoot(match string) bool { return strings.Trim(match, "^/.*()$") == "" }

// isAgent takes a prefix, or a regular expression that starts like one.
func isAgent(match string) bool {
	return strings.HasPrefix(strings.ReplaceAll(strings.TrimPrefix(match, "^"), `\`, "")+"/", surface.AgentPrefix)
}

func sameProxy(a, b *routes.Route) bool {
	if a.Kind == wiring.Ingress {
		return a.Class != nil && a.Class == b.Class
	}
	return !slices.ContainsFunc(a.Parents, func(p envoygateway.Parent) bool {
		return !slices.ContainsFunc(b.Parents, func(q envoygateway.Parent) bool {
			return p.Gateway.Namespace == q.Gateway.Namespace && p.Gateway.Name == q.Gateway.Name
		})
	})
}

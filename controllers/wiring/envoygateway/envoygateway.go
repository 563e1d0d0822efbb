// Package envoygateway connects an HTTPRoute on Envoy Gateway to Sealgate.
package envoygateway

import (
	"slices"
	"strconv"
	"strings"

	gatewayv1 "sigs.k8s.io/gateway-api/apis/v1"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/internal/surface"
)

// Controller is the spec.controllerName of its GatewayClass.
const Controller = "gateway.envoyproxy.io/gatewayclass-controller"

// maxHostnames is the Gateway API's limit for one route.
const maxHostnames = 16

// SecurityPolicyName depends on the route alone, so that another AuthPolicy can
// take the route over with no moment in which it is open.
func SecurityPolicyName(route string) string { return wiring.ObjectName(route) }

// SecurityPolicy has a route in the policy's namespace checked. Merge keeps the
// settings of the Gateway's own SecurityPolicy, which a route's would replace.
func SecurityPolicy(service wiring.Service, policy wiring.Policy, route string, merge bool) wiring.Object {
	spec := wiring.Fields{
		"targetRefs": []wiring.Fields{{"group": wiring.GatewayGroup, "kind": wiring.HTTPRoute.Name, "name": route}},
		"extAuth": wiring.Fields{
			// Envoy Gateway's HTTP mode cannot pass a refreshed cookie on.
			"grpc":              wiring.Fields{"backendRefs": backend(service, service.Name(), wiring.GRPCPort)},
			"contextExtensions": []wiring.Fields{{"name": surface.PolicyExtension, "type": "Value", "value": policy.String()}},
			"failOpen":          false,
		},
	}
	if merge {
		spec["mergeType"] = "StrategicMerge"
	}
	return wiring.Object{Kind: wiring.SecurityPolicy, Namespace: policy.Namespace(), Name: SecurityPolicyName(route), Spec: spec}
}

// Agents route /.sealgate/ on the hosts to the portal. They live beside the app's
// route, because its Gateway may admit routes from that namespace only. They
// come before the matches of the apps' routes.
func Agents(service wiring.Service, site wiring.Site, route string, parents []gatewayv1.ParentReference, apps ...*gatewayv1.HTTPRoute) (agents []wiring.Object) {
	rule := wiring.Fields{
		"matches": []wiring.Fields{
			{"path": wiring.Fields{"type": gatewayv1.PathMatchPathPrefix, "value": strings.TrimSuffix(surface.AgentPrefix, "/")}},
			// Envoy Gateway tries every regular expression, such as an app's /.*, before any prefix.
			{"path": wiring.Fields{"type": gatewayv1.PathMatchRegularExpression, "value": agentPattern(longestPattern(apps...))}},
		},
		"backendRefs": backend(service, service.PortalName(), wiring.PortalPort),
	}
	for hosts := range slices.Chunk(site.Hosts, maxHostnames) {
		var hostnames []string
		for _, host := range hosts {
			hostnames = append(hostnames, host.String())
		}
		agents = append(agents, wiring.Object{
			Kind:      wiring.HTTPRoute,
			Namespace: site.Policy.Namespace(),
			Name:      wiring.ObjectName(route, strconv.Itoa(len(agents))),
			Spec:      wiring.Fields{"parentRefs": parents, "hostnames": hostnames, "rules": []wiring.Fields{rule}},
		})
	}
	return agents
}

// backend spells out the defaults. Server-side apply compares the list as a
// whole, and would find a conflict with the defaulted copy that is stored.
func backend(service wiring.Service, name string, port int) []wiring.Fields {
	return []wiring.Fields{{"group": "", "kind": "Service", "namespace": service.Namespace(), "name": name, "port": port, "weight": 1}}
}

// CheckGrant lets SecurityPolicies in the policy's namespace ask Sealgate.
func CheckGrant(service wiring.Service, policy wiring.Policy) wiring.Object {
	return grant(service, policy, "check", wiring.SecurityPolicy, service.Name())
}

// PortalGrant lets HTTPRoutes in the policy's namespace reach the portal, and no other listener.
func PortalGrant(service wiring.Service, policy wiring.Policy) wiring.Object {
	return grant(service, policy, "portal", wiring.HTTPRoute, service.PortalName())
}

func grant(service wiring.Service, policy wiring.Policy, purpose string, from wiring.Kind, to string) wiring.Object {
	return wiring.Object{
		Kind:      wiring.ReferenceGrant,
		Namespace: service.Namespace(),
		Name:      wiring.ObjectName(purpose + "/" + policy.String()),
		Spec: wiring.Fields{
			"from": []wiring.Fields{{"group": from.Group, "kind": from.Name, "namespace": policy.Namespace()}},
			"to":   []wiring.Fields{{"group": "", "kind": "Service", "name": to}},
		},
	}
}

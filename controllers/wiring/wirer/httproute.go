package wirer

import (
	"cmp"
	"context"
	"fmt"

	"k8s.io/apimachinery/pkg/util/sets"
	gatewayv1 "sigs.k8s.io/gateway-api/apis/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/envoygateway"
	"github.com/sealgate/sealgate/controllers/wiring/routes"
)

func (p *pass) wireEnvoyGateway(ctx context.Context, target *found) (result verdict, err error) {
	if result.open = routes.Unserved(p.cache, wiring.SecurityPolicy, wiring.ReferenceGrant); !p.cache.Served(wiring.SecurityPolicy) {
		return result, nil
	}
	policies, ours, err := p.securityPolicies(target)
	if err != nil {
		return verdict{open: wiring.Obstaclef(v1alpha1.ReasonAuthConflict, "%v: correct it", err)}, err
	}
	merge, conflict := envoygateway.Coexist(target.HTTPRoute, target.Parents, policies)
	if conflict == nil {
		// Without its grant, Envoy Gateway answers 500 for the route.
		if result.open == nil {
			result.stuck = p.ensure(ctx, roleCheck, envoygateway.CheckGrant(p.service, p.policy))
		}
		lock := envoygateway.SecurityPolicy(p.service, p.policy, target.Name, merge)
		lock.Annotations = p.mark()
		lock.Annotations[routes.RouteAnnotation] = target.Name
		conflict = p.ensure(ctx, roleCheck, lock)
	}
	if result.open = cmp.Or(conflict, result.open); ours != nil {
		result.open = cmp.Or(result.open, ours.Refusal())
	}
	if p.cache.Served(wiring.ReferenceGrant) {
		result.stuck = cmp.Or(result.stuck, p.routeAgents(ctx, target))
	}
	return result, nil
}

// securityPolicies are those that could apply to a route. Ours may be nil.
func (p *pass) securityPolicies(target *found) (all []*envoygateway.Existing, ours *envoygateway.Existing, err error) {
	namespaces := sets.New(target.Namespace)
	for _, parent := range target.Parents {
		namespaces.Insert(parent.Gateway.Namespace)
	}
	var objects []wiring.Stored
	for _, namespace := range sets.List(namespaces) {
		objects = append(objects, p.cache.Find(wiring.SecurityPolicy, byForeignIn, namespace)...)
	}
	if lock := routes.LockOf(p.cache, target.Target); lock != nil && foreignIn(lock) == "" {
		objects = append(objects, lock)
	}
	for _, object := range objects {
		policy, err := wiring.Decode[envoygateway.Existing](object)
		if err != nil {
			return nil, nil, fmt.Errorf("cannot read SecurityPolicy %s/%s: %w", object.GetNamespace(), object.GetName(), err)
		}
		if all = append(all, policy); foreignIn(object) == "" {
			ours = policy
		}
	}
	return all, ours, nil
}

func (p *pass) routeAgents(ctx context.Context, target *found) (obstacle *wiring.Obstacle) {
	var refs []gatewayv1.ParentReference
	for _, parent := range target.Parents {
		refs = append(refs, parent.Ref)
	}
	var apps []*gatewayv1.HTTPRoute
	for _, other := range p.survey {
		if other.Proxy == target.Proxy {
			apps = append(apps, other.HTTPRoute)
		}
	}
	for _, agent := range envoygateway.Agents(p.service, p.site(target), target.Name, refs, apps...) {
		obstacle = cmp.Or(obstacle, p.ensure(ctx, roleAgent, envoygateway.PortalGrant(p.service, p.policy)), p.ensure(ctx, roleAgent, agent))
		if stored := p.cache.Get(agent.Kind, agent.Namespace, agent.Name); stored != nil {
			if route, err := wiring.Decode[gatewayv1.HTTPRoute](stored); err == nil {
				obstacle = cmp.Or(obstacle, envoygateway.RouteRefusal(route))
			}
		}
	}
	return cmp.Or(obstacle, envoygateway.Shadows(target.HTTPRoute))
}

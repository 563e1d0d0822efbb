package wirer

import (
	"cmp"
	"context"
	"maps"

	networkingv1 "k8s.io/api/networking/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/ingressnginx"
	"github.com/sealgate/sealgate/controllers/wiring/routes"
	"github.com/sealgate/sealgate/controllers/wiring/traefik"
)

func (p *pass) wireIngressNginx(ctx context.Context, target *found) (result verdict) {
	current, wiredTo := target.Ingress.Annotations, routes.MarkOn(target.lock).Policy
	wanted, err := ingressnginx.Annotations(p.service, p.policy, p.granted.Secure)
	if err != nil {
		return verdict{open: wiring.Obstaclef(v1alpha1.ReasonInvalidTarget, "%v: rename the policy", err)}
	}
	if p.granted.BasicAuth {
		ingressnginx.PassPassword(wanted)
	}
	if result.open = ingressnginx.Occupied(current, wanted, wiredTo); result.open == nil {
		// After a move from Traefik, leaving the list out would remove the team's own middlewares with it.
		if list := current[traefik.MiddlewaresAnnotation]; list != "" {
			if rest, wired := traefik.Unwire(list, wiredTo); wired && rest != "" {
				wanted[traefik.MiddlewaresAnnotation] = list
			}
		}
		result.open = cmp.Or(p.annotate(ctx, target, wanted), ingressnginx.Bypass(current))
	}

	var apps []*networkingv1.Ingress
	for _, other := range p.survey {
		if other.Proxy == target.Proxy {
			apps = append(apps, other.Ingress)
		}
	}
	for _, host := range p.site(target).Hosts {
		result.stuck = cmp.Or(result.stuck, p.ensure(ctx, roleAgent, ingressnginx.Agent(p.service, target.Class.GetName(), host, apps...)))
	}
	return result
}

// wireTraefik names the Middleware even if that could not be made. Traefik then
// drops the route, which is better than serving it unchecked.
func (p *pass) wireTraefik(ctx context.Context, target *found) (result verdict) {
	if result.open = routes.Unserved(p.cache, wiring.Middleware); result.open == nil {
		result.open = p.ensure(ctx, roleCheck, traefik.Middleware(p.service, p.policy, p.granted.BasicAuth))
	}
	reference := traefik.Reference(p.service, p.policy, traefik.SafeNaming(target.Class))
	list := traefik.Wire(target.Ingress.Annotations[traefik.MiddlewaresAnnotation], reference, routes.MarkOn(target.lock).Policy)
	result.open = cmp.Or(p.annotate(ctx, target, map[string]string{traefik.MiddlewaresAnnotation: list}), result.open)

	router, err := traefik.RouterOf(target.Ingress.Annotations)
	if err != nil {
		result.stuck = wiring.Obstaclef(v1alpha1.ReasonInvalidTarget, "%v: correct its annotations", err)
		return result
	}
	for _, host := range p.site(target).Hosts {
		result.stuck = cmp.Or(result.stuck, p.ensure(ctx, roleAgent, traefik.Agent(p.service, target.Class.GetName(), host, router)))
	}
	return result
}

// annotate applies the annotations and the mark to the version of the Ingress
// that was surveyed, and to no other: the values were chosen from what it held.
func (p *pass) annotate(ctx context.Context, target *found, annotations map[string]string) *wiring.Obstacle {
	maps.Copy(annotations, p.mark())
	manifest := wiring.Object{Kind: wiring.Ingress, Namespace: target.Namespace, Name: target.Name, Annotations: annotations}.Manifest()
	manifest.SetUID(target.Ingress.UID)
	manifest.SetResourceVersion(target.Ingress.ResourceVersion)
	return p.apply(ctx, wiring.Ingress, manifest, target.lock)
}

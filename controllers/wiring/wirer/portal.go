package wirer

import (
	"slices"

	networkingv1 "k8s.io/api/networking/v1"
	"k8s.io/utils/ptr"
	gatewayv1 "sigs.k8s.io/gateway-api/apis/v1"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/watch"
)

// servesPortal reports whether a route in Sealgate's namespace leads to the portal
// listener. It goes by the backend, since the Realm's host may not be known yet.
func (w *Wirer) servesPortal(route watch.Object) bool {
	if route.GetNamespace() != w.service.Namespace() {
		return false
	}
	return slices.ContainsFunc(localBackends(route), func(b networkingv1.IngressServiceBackend) bool {
		return b.Name == w.service.PortalName() || b.Name == w.service.Name() && (b.Port.Number == wiring.PortalPort || b.Port.Name == "portal")
	})
}

// localBackends lists the Services in a route's own namespace that it leads to.
// A route that cannot be decoded has none, and fails the survey later.
func localBackends(object watch.Object) (backends []networkingv1.IngressServiceBackend) {
	if object.GetKind() == wiring.HTTPRoute.Name {
		route, _ := decode[gatewayv1.HTTPRoute](object)
		for _, rule := range route.Spec.Rules {
			for _, ref := range rule.BackendRefs {
				if ptr.Deref(ref.Kind, "Service") == "Service" && (ref.Namespace == nil || string(*ref.Namespace) == route.Namespace) {
					port := networkingv1.ServiceBackendPort{Number: ptr.Deref(ref.Port, 0)}
					backends = append(backends, networkingv1.IngressServiceBackend{Name: string(ref.Name), Port: port})
				}
			}
		}
		return backends
	}
	ingress, _ := decode[networkingv1.Ingress](object)
	add := func(backend *networkingv1.IngressBackend) {
		if backend != nil && backend.Service != nil {
			backends = append(backends, *backend.Service)
		}
	}
	add(ingress.Spec.DefaultBackend)
	for _, rule := range ingress.Spec.Rules {
		for _, path := range ptr.Deref(rule.HTTP, networkingv1.HTTPIngressRuleValue{}).Paths {
			add(&path.Backend)
		}
	}
	return backends
}

package wirer

import (
	"cmp"
	"slices"

	networkingv1 "k8s.io/api/networking/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/utils/ptr"
	gatewayv1 "sigs.k8s.io/gateway-api/apis/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/envoygateway"
	"github.com/sealgate/sealgate/controllers/wiring/ingressnginx"
	"github.com/sealgate/sealgate/controllers/wiring/traefik"
	"github.com/sealgate/sealgate/controllers/wiring/watch"
)

// legacyClassAnnotation came before spec.ingressClassName, and both proxies still obey it.
const legacyClassAnnotation = "kubernetes.io/ingress.class"

var proxyByController = map[string]v1alpha1.Proxy{
	ingressnginx.Controller: v1alpha1.ProxyIngressNginx,
	traefik.Controller:      v1alpha1.ProxyTraefik,
	envoygateway.Controller: v1alpha1.ProxyEnvoyGateway,
}

// proxyOf never guesses: a proxy ignores another's settings, and the route would be open.
func proxyOf(class watch.Object, controllerField string, possible ...v1alpha1.Proxy) (v1alpha1.Proxy, *wiring.Obstacle) {
	controller, _, _ := unstructured.NestedString(class.Object, "spec", controllerField)
	proxy := cmp.Or(v1alpha1.Proxy(class.GetAnnotations()[v1alpha1.ProxyAnnotation]), proxyByController[controller])
	if slices.Contains(possible, proxy) {
		return proxy, nil
	}
	return "", wiring.Obstaclef(v1alpha1.ReasonUnknownController,
		"%s %s has the controller %s, which Sealgate cannot wire: if it is one of %v under another name, ask the admin to say which in the class's annotation %s; otherwise list spec.hosts instead, and configure the proxy yourself",
		class.GetKind(), class.GetName(), controller, possible, v1alpha1.ProxyAnnotation)
}

func (w *Wirer) findIngress(f *found, object watch.Object) (err error) {
	if f.ingress, err = decode[networkingv1.Ingress](object); err != nil {
		return err
	}
	for _, rule := range f.ingress.Spec.Rules {
		if rule.Host != "" {
			f.hosts = append(f.hosts, rule.Host)
		}
	}
	name := ptr.Deref(f.ingress.Spec.IngressClassName, f.ingress.Annotations[legacyClassAnnotation])
	switch f.class = w.cache.Get(wiring.IngressClass, "", name); {
	case name == "":
		f.obstacle = wiring.Obstaclef(v1alpha1.ReasonClassNotFound, "it names no class, so its proxy is unknown: set its spec.ingressClassName")
	case f.class == nil:
		f.obstacle = wiring.Obstaclef(v1alpha1.ReasonClassNotFound, "there is no IngressClass %.253s: create it, or correct the Ingress's spec.ingressClassName", name)
	default:
		f.proxy, f.obstacle = proxyOf(f.class, "controller", v1alpha1.ProxyIngressNginx, v1alpha1.ProxyTraefik)
	}
	return nil
}

func (w *Wirer) findRoute(f *found, object watch.Object) (err error) {
	if f.route, err = decode[gatewayv1.HTTPRoute](object); err != nil {
		return err
	}
	for _, host := range f.route.Spec.Hostnames {
		f.hosts = append(f.hosts, string(host))
	}
	if f.obstacle = w.unserved(wiring.Gateway, wiring.GatewayClass); len(f.route.Spec.ParentRefs) == 0 {
		f.obstacle = wiring.Obstaclef(v1alpha1.ReasonClassNotFound, "it names no Gateway, so its proxy is unknown: set its spec.parentRefs")
	}
	for _, ref := range f.route.Spec.ParentRefs {
		gateway, obstacle := w.gatewayOf(f.Namespace, ref)
		if f.obstacle = cmp.Or(f.obstacle, obstacle); obstacle != nil {
			continue
		}
		parent := envoygateway.Parent{Ref: ref}
		if parent.Gateway, err = decode[gatewayv1.Gateway](gateway); err != nil {
			return err
		}
		f.proxy, f.parents = v1alpha1.ProxyEnvoyGateway, append(f.parents, parent)
		for _, listener := range parent.Listeners() {
			if len(f.route.Spec.Hostnames) == 0 && listener.Hostname != nil {
				f.hosts = append(f.hosts, string(*listener.Hostname))
			}
		}
	}
	return nil
}

// gatewayOf returns a parent, if it is a Gateway that Envoy Gateway serves.
func (w *Wirer) gatewayOf(routeNamespace string, ref gatewayv1.ParentReference) (watch.Object, *wiring.Obstacle) {
	if kind := ptr.Deref(ref.Kind, "Gateway"); kind != "Gateway" || ptr.Deref(ref.Group, wiring.GatewayGroup) != wiring.GatewayGroup {
		return nil, wiring.Obstaclef(v1alpha1.ReasonUnknownController, "its parent %s is a %s, and Sealgate wires only Gateways: give that parent a route of its own", ref.Name, kind)
	}
	namespace := cmp.Or(string(ptr.Deref(ref.Namespace, "")), routeNamespace)
	gateway := w.cache.Get(wiring.Gateway, namespace, string(ref.Name))
	if gateway == nil {
		return nil, wiring.Obstaclef(v1alpha1.ReasonClassNotFound, "there is no Gateway %s/%s: create it, or correct the route's spec.parentRefs", namespace, ref.Name)
	}
	name, _, _ := unstructured.NestedString(gateway.Object, "spec", "gatewayClassName")
	class := w.cache.Get(wiring.GatewayClass, "", name)
	if class == nil {
		return nil, wiring.Obstaclef(v1alpha1.ReasonClassNotFound, "Gateway %s/%s names GatewayClass %s, which does not exist: create it", namespace, ref.Name, name)
	}
	_, obstacle := proxyOf(class, "controllerName", v1alpha1.ProxyEnvoyGateway)
	return gateway, obstacle
}

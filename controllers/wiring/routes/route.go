// Package routes reads Ingresses and HTTPRoutes: which proxy serves one, on which
// hosts, where it leads, and which policy it is wired to. It writes nothing.
package routes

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
)

// legacyClassAnnotation came before spec.ingressClassName, and both proxies still obey it.
const legacyClassAnnotation = "kubernetes.io/ingress.class"

var proxyByController = map[string]v1alpha1.Proxy{
	ingressnginx.Controller: v1alpha1.ProxyIngressNginx,
	traefik.Controller:      v1alpha1.ProxyTraefik,
	envoygateway.Controller: v1alpha1.ProxyEnvoyGateway,
}

// Cluster is the cluster's objects, in memory.
type Cluster interface {
	// Served reports whether the cluster has the kind.
	Served(kind wiring.Kind) bool
	// Get returns nil if there is no such object, or no such kind.
	Get(kind wiring.Kind, namespace, name string) wiring.Stored
}

// Route is an Ingress or an HTTPRoute as it was found.
type Route struct {
	wiring.Target
	Hosts []string
	// Proxy is empty if the route cannot be wired at all. Otherwise an Obstacle
	// means that wiring will not cover all of its traffic.
	Proxy    v1alpha1.Proxy
	Obstacle *wiring.Obstacle

	Ingress *networkingv1.Ingress
	Class   wiring.Stored

	HTTPRoute *gatewayv1.HTTPRoute
	// Parents are those that Envoy Gateway serves.
	Parents []envoygateway.Parent
}

// Read looks up the class or the Gateways of an Ingress or an HTTPRoute.
func Read(cluster Cluster, object wiring.Stored) (*Route, error) {
	r := &Route{Target: wiring.Target{Kind: wiring.Ingress, Namespace: object.GetNamespace(), Name: object.GetName()}}
	if object.GetKind() == wiring.Ingress.Name {
		return r, r.readIngress(cluster, object)
	}
	r.Kind = wiring.HTTPRoute
	return r, r.readHTTPRoute(cluster, object)
}

// Unserved reports the first kind that the cluster lacks. It asks about every
// one, so that a cache looks for all at once.
func Unserved(cluster Cluster, kinds ...wiring.Kind) (obstacle *wiring.Obstacle) {
	for _, kind := range kinds {
		if !cluster.Served(kind) && obstacle == nil {
			obstacle = wiring.Obstaclef(v1alpha1.ReasonCRDNotFound, "the cluster does not serve %s in version %s: install that CRD", kind.GroupResource(), kind.Version)
		}
	}
	return obstacle
}

// proxyOf never guesses: a proxy ignores another's settings, and the route would be open.
func proxyOf(class wiring.Stored, controllerField string, possible ...v1alpha1.Proxy) (v1alpha1.Proxy, *wiring.Obstacle) {
	controller, _, _ := unstructured.NestedString(class.Object, "spec", controllerField)
	proxy := cmp.Or(v1alpha1.Proxy(class.GetAnnotations()[v1alpha1.ProxyAnnotation]), proxyByController[controller])
	if slices.Contains(possible, proxy) {
		return proxy, nil
	}
	return "", wiring.Obstaclef(v1alpha1.ReasonUnknownController,
		"%s %s has the controller %s, which Sealgate cannot wire: if it is one of %v under another name, ask the admin to say which in the class's annotation %s; otherwise list spec.hosts instead, and configure the proxy yourself",
		class.GetKind(), class.GetName(), controller, possible, v1alpha1.ProxyAnnotation)
}

func (r *Route) readIngress(cluster Cluster, object wiring.Stored) (err error) {
	if r.Ingress, err = wiring.Decode[networkingv1.Ingress](object); err != nil {
		return err
	}
	for _, rule := range r.Ingress.Spec.Rules {
		if rule.Host != "" {
			r.Hosts = append(r.Hosts, rule.Host)
		}
	}
	name := ptr.Deref(r.Ingress.Spec.IngressClassName, r.Ingress.Annotations[legacyClassAnnotation])
	switch r.Class = cluster.Get(wiring.IngressClass, "", name); {
	case name == "":
		r.Obstacle = wiring.Obstaclef(v1alpha1.ReasonClassNotFound, "it names no class, so its proxy is unknown: set its spec.ingressClassName")
	case r.Class == nil:
		r.Obstacle = wiring.Obstaclef(v1alpha1.ReasonClassNotFound, "there is no IngressClass %.253s: create it, or correct the Ingress's spec.ingressClassName", name)
	default:
		r.Proxy, r.Obstacle = proxyOf(r.Class, "controller", v1alpha1.ProxyIngressNginx, v1alpha1.ProxyTraefik)
	}
	return nil
}

func (r *Route) readHTTPRoute(cluster Cluster, object wiring.Stored) (err error) {
	if r.HTTPRoute, err = wiring.Decode[gatewayv1.HTTPRoute](object); err != nil {
		return err
	}
	for _, host := range r.HTTPRoute.Spec.Hostnames {
		r.Hosts = append(r.Hosts, string(host))
	}
	if r.Obstacle = Unserved(cluster, wiring.Gateway, wiring.GatewayClass); len(r.HTTPRoute.Spec.ParentRefs) == 0 {
		r.Obstacle = wiring.Obstaclef(v1alpha1.ReasonClassNotFound, "it names no Gateway, so its proxy is unknown: set its spec.parentRefs")
	}
	for _, ref := range r.HTTPRoute.Spec.ParentRefs {
		gateway, obstacle := gatewayOf(cluster, r.Namespace, ref)
		if r.Obstacle = cmp.Or(r.Obstacle, obstacle); obstacle != nil {
			continue
		}
		parent := envoygateway.Parent{Ref: ref}
		if parent.Gateway, err = wiring.Decode[gatewayv1.Gateway](gateway); err != nil {
			return err
		}
		r.Proxy, r.Parents = v1alpha1.ProxyEnvoyGateway, append(r.Parents, parent)
		for _, listener := range parent.Listeners() {
			if len(r.HTTPRoute.Spec.Hostnames) == 0 && listener.Hostname != nil {
				r.Hosts = append(r.Hosts, string(*listener.Hostname))
			}
		}
	}
	return nil
}

// gatewayOf returns a parent, if it is a Gateway that Envoy Gateway serves.
func gatewayOf(cluster Cluster, routeNamespace string, ref gatewayv1.ParentReference) (wiring.Stored, *wiring.Obstacle) {
	if kind := ptr.Deref(ref.Kind, "Gateway"); kind != "Gateway" || ptr.Deref(ref.Group, wiring.GatewayGroup) != wiring.GatewayGroup {
		return nil, wiring.Obstaclef(v1alpha1.ReasonUnknownController, "its parent %s is a %s, and Sealgate wires only Gateways: give that parent a route of its own", ref.Name, kind)
	}
	namespace := cmp.Or(string(ptr.Deref(ref.Namespace, "")), routeNamespace)
	gateway := cluster.Get(wiring.Gateway, namespace, string(ref.Name))
	if gateway == nil {
		return nil, wiring.Obstaclef(v1alpha1.ReasonClassNotFound, "there is no Gateway %s/%s: create it, or correct the route's spec.parentRefs", namespace, ref.Name)
	}
	name, _, _ := unstructured.NestedString(gateway.Object, "spec", "gatewayClassName")
	class := cluster.Get(wiring.GatewayClass, "", name)
	if class == nil {
		return nil, wiring.Obstaclef(v1alpha1.ReasonClassNotFound, "Gateway %s/%s names GatewayClass %s, which does not exist: create it", namespace, ref.Name, name)
	}
	_, obstacle := proxyOf(class, "controllerName", v1alpha1.ProxyEnvoyGateway)
	return gateway, obstacle
}

package wiring

import networkingv1 "k8s.io/api/networking/v1"

// AgentIngress sends a path on one host to the portal. An Ingress reaches only
// the Services of its own namespace, and Traefik refuses ExternalName Services,
// so it lives in Sealgate's. Both proxies merge a host's Ingresses across
// namespaces, and serve them all with the app's certificate.
//
// The name depends on no policy or target, because ingress-nginx refuses a second
// Ingress for the same host and path. Variant tells apart those that must coexist.
func AgentIngress(service Service, class string, host Host, path string, variant ...string) Object {
	route := networkingv1.HTTPIngressPath{
		Path: path,
		// ingress-nginx refuses a dot in a path of type Prefix.
		PathType: new(networkingv1.PathTypeImplementationSpecific),
		Backend: networkingv1.IngressBackend{Service: &networkingv1.IngressServiceBackend{
			Name: service.Name(),
			Port: networkingv1.ServiceBackendPort{Number: PortalPort},
		}},
	}
	rule := networkingv1.IngressRule{Host: host.String()}
	rule.HTTP = &networkingv1.HTTPIngressRuleValue{Paths: []networkingv1.HTTPIngressPath{route}}
	return Object{
		Kind:      Ingress,
		Namespace: service.Namespace(),
		Name:      ObjectName(host.String(), append([]string{class}, variant...)...),
		Spec:      networkingv1.IngressSpec{IngressClassName: &class, Rules: []networkingv1.IngressRule{rule}},
	}
}

package controllers

// With --wire=false the operator needs none of these rights, which are all that
// it has in these four API groups.

// Finding a target's hosts, and its proxy.
//
// +kubebuilder:rbac:groups=networking.k8s.io,resources=ingresses;ingressclasses,verbs=list;watch
// +kubebuilder:rbac:groups=gateway.networking.k8s.io,resources=httproutes;gateways;gatewayclasses,verbs=list;watch

// In an app's namespace: an Ingress's annotations, or an HTTPRoute's
// SecurityPolicy and a second HTTPRoute for /.sealgate/.
//
// +kubebuilder:rbac:groups=networking.k8s.io,resources=ingresses,verbs=patch
// +kubebuilder:rbac:groups=gateway.networking.k8s.io,resources=httproutes,verbs=create;patch;delete
// +kubebuilder:rbac:groups=gateway.envoyproxy.io,resources=securitypolicies,verbs=list;watch;create;patch;delete

// Everything else is kept in Sealgate's namespace.
//
// +kubebuilder:rbac:namespace=sealgate,groups=networking.k8s.io,resources=ingresses,verbs=create;delete
// +kubebuilder:rbac:namespace=sealgate,groups=gateway.networking.k8s.io,resources=referencegrants,verbs=list;watch;create;patch;delete
// +kubebuilder:rbac:namespace=sealgate,groups=traefik.io,resources=middlewares,verbs=list;watch;create;patch;delete

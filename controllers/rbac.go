package controllers

// hack/generate.sh turns these markers into config/rbac/role.yaml.

// Every kind is watched everywhere, so that one in the wrong namespace can be told so.
//
// +kubebuilder:rbac:groups=sealgate.io,resources=keystores;devicepolicies;realms;trusteddomains;authpolicies,verbs=get;list;watch
// +kubebuilder:rbac:groups=sealgate.io,resources=keystores/status;devicepolicies/status;realms/status;trusteddomains/status;authpolicies/status,verbs=patch
// +kubebuilder:rbac:groups=events.k8s.io,resources=events,verbs=create;patch

// In a Role, "namespaces" covers only the Role's own.
//
// +kubebuilder:rbac:namespace=sealgate,groups="",resources=secrets,verbs=get;list;watch;create;update;delete
// +kubebuilder:rbac:namespace=sealgate,groups="",resources=namespaces,verbs=get

// Leader election reports through the core group's events.
//
// +kubebuilder:rbac:namespace=sealgate,groups=coordination.k8s.io,resources=leases,verbs=create
// +kubebuilder:rbac:namespace=sealgate,groups=coordination.k8s.io,resources=leases,resourceNames=sealgate-operator,verbs=get;update
// +kubebuilder:rbac:namespace=sealgate,groups="",resources=events,verbs=create;patch

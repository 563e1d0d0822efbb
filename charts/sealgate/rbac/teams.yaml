# Whoever may edit or view a namespace's apps may do the same with its
# AuthPolicies. The status and the other kinds stay out of their reach.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: sealgate-authpolicy-edit
  labels:
    rbac.authorization.k8s.io/aggregate-to-admin: "true"
    rbac.authorization.k8s.io/aggregate-to-edit: "true"
rules:
- apiGroups: [sealgate.io]
  resources: [authpolicies]
  verbs: [get, list, watch, create, update, patch, delete, deletecollection]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: sealgate-authpolicy-view
  labels:
    rbac.authorization.k8s.io/aggregate-to-view: "true"
rules:
- apiGroups: [sealgate.io]
  resources: [authpolicies]
  verbs: [get, list, watch]

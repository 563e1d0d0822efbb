---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: sealgate-operator
rules:
- apiGroups:
  - events.k8s.io
  resources:
  - events
  verbs:
  - create
  - patch
- apiGroups:
  - sealgate.io
  resources:
  - authpolicies
  - keystores
  - realms
  - trusteddomains
  verbs:
  - get
  - list
  - watch
- apiGroups:
  - sealgate.io
  resources:
  - authpolicies/status
  - keystores/status
  - realms/status
  - trusteddomains/status
  verbs:
  - patch
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: sealgate-operator
  namespace: sealgate
rules:
- apiGroups:
  - ""
  resources:
  - events
  verbs:
  - create
  - patch
- apiGroups:
  - ""
  resources:
  - namespaces
  verbs:
  - get
- apiGroups:
  - ""
  resources:
  - secrets
  verbs:
  - create
  - delete
  - get
  - list
  - update
  - watch
- apiGroups:
  - coordination.k8s.io
  resources:
  - leases
  verbs:
  - create
- apiGroups:
  - coordination.k8s.io
  resourceNames:
  - sealgate-operator
  resources:
  - leases
  verbs:
  - get
  - update

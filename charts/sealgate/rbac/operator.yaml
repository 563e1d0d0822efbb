# Binds the operator's account to role.yaml, which is generated from controllers/rbac.go.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: sealgate-operator
  namespace: sealgate
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRoleBinding
metadata:
  name: sealgate-operator
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: ClusterRole
  name: sealgate-operator
subjects:
- kind: ServiceAccount
  name: sealgate-operator
  namespace: sealgate
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: sealgate-operator
  namespace: sealgate
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: sealgate-operator
subjects:
- kind: ServiceAccount
  name: sealgate-operator
  namespace: sealgate

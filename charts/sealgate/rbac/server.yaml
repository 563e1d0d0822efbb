# "sealgate serve" only follows the Secrets in Sealgate's namespace.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: sealgate-server
  namespace: sealgate
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  name: sealgate-server
  namespace: sealgate
rules:
- apiGroups: [""]
  resources: [secrets]
  verbs: [list, watch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  name: sealgate-server
  namespace: sealgate
roleRef:
  apiGroup: rbac.authorization.k8s.io
  kind: Role
  name: sealgate-server
subjects:
- kind: ServiceAccount
  name: sealgate-server
  namespace: sealgate

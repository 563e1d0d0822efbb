apiVersion: v1
kind: Namespace
metadata:
  name: sealgate
  labels:
    pod-security.kubernetes.io/enforce: restricted

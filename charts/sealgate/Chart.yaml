apiVersion: v2
name: sealgate
description: Sign-in in front of any app behind a Kubernetes ingress
type: application
version: 0.1.0
appVersion: 0.1.0
# The CRDs' rules use isIP and isCIDR.
kubeVersion: ">=1.31.0-0"
keywords: [authentication, sso, ingress, gateway-api]

# Policies in the namespace "shop" may protect example.com and its subdomains.
apiVersion: sealgate.io/v1alpha1
kind: TrustedDomain
metadata:
  name: example-com
  namespace: sealgate
spec:
  domain: example.com
  allowedNamespaces: [shop]

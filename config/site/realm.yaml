apiVersion: sealgate.io/v1alpha1
kind: Realm
metadata: {name: default}
spec:
  portalURL: https://login.example.com
  keyStores: {private: private, public: public}
  identitySources:
  - name: local
    users:
      secretRef: {name: users, key: users.yaml}
---
apiVersion: sealgate.io/v1alpha1
kind: TrustedDomain
metadata: {name: default}
spec:
  domain: example.com
  allowedNamespaces: ["*"]
---
apiVersion: sealgate.io/v1alpha1
kind: KeyStore
metadata: {name: private}
spec: {rotationInterval: 1h, keys: 4}
---
apiVersion: sealgate.io/v1alpha1
kind: KeyStore
metadata: {name: public}
spec: {rotationInterval: 5m, keys: 3}

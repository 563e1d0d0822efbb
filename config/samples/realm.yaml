apiVersion: sealgate.io/v1alpha1
kind: Realm
metadata:
  name: default
  namespace: sealgate
spec:
  portalURL: https://login.example.com
  keyStores:
    private: private
    public: public
  identitySources:
  - name: local
    users:
      secretRef:
        name: users
        key: users.yaml

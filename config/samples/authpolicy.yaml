apiVersion: sealgate.io/v1alpha1
kind: AuthPolicy
metadata:
  name: web
  namespace: shop
spec:
  hosts: [shop.example.com]
  app:
    name: Shop
  # The first rule that matches a request decides it.
  rules:
  - paths: [{prefix: /public}]
    public: true
  - paths: [{prefix: /admin}]
    allow:
      groups: [ops]
  - allow:
      authenticated: true

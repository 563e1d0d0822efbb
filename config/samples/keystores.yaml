# An idle user is signed out after between keys-1 and keys intervals.
apiVersion: sealgate.io/v1alpha1
kind: KeyStore
metadata:
  name: private
  namespace: sealgate
spec:
  rotationInterval: 1h
  keys: 4
---
apiVersion: sealgate.io/v1alpha1
kind: KeyStore
metadata:
  name: public
  namespace: sealgate
spec:
  rotationInterval: 5m
  keys: 3

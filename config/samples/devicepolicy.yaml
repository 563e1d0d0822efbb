# In force once the Realm's spec has "devicePolicy: default".
apiVersion: sealgate.io/v1alpha1
kind: DevicePolicy
metadata:
  name: default
  namespace: sealgate
spec:
  recognition:
    mode: Enforce
    enrollFirstSilently: true
  autoSignIn:
    allowed: true

apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: sealgate-data
  namespace: sealgate
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 1Gi}

# Keep it ClusterIP: the check believes whoever reaches it.
apiVersion: v1
kind: Service
metadata:
  name: sealgate
spec:
  selector: {app.kubernetes.io/name: sealgate, app.kubernetes.io/component: server}
  ports:
  - {name: portal, port: 8080, targetPort: portal, appProtocol: http}
  - {name: check, port: 9000, targetPort: check, appProtocol: http}
  - {name: grpc, port: 9001, targetPort: grpc, appProtocol: kubernetes.io/h2c}
  - {name: admin, port: 9090, targetPort: admin, appProtocol: http}
---
# The portal's port alone, because a ReferenceGrant cannot name a port.
apiVersion: v1
kind: Service
metadata:
  name: sealgate-portal
spec:
  selector: {app.kubernetes.io/name: sealgate, app.kubernetes.io/component: server}
  ports:
  - {name: portal, port: 8080, targetPort: portal, appProtocol: http}

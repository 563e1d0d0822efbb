{{- $tls := .Values.server.checkTLSSecretName }}
# Always ClusterIP: the check believes whoever reaches it.
apiVersion: v1
kind: Service
metadata:
  name: sealgate
  {{- include "sealgate.metadata" . | nindent 2 }}
    app.kubernetes.io/component: server
spec:
  selector:
    {{- include "sealgate.selector" "server" | nindent 4 }}
  ports:
  - {name: portal, port: 8080, targetPort: portal, appProtocol: http}
  - {name: check, port: 9000, targetPort: check, appProtocol: {{ if $tls }}https{{ else }}http{{ end }}}
  - {name: grpc, port: 9001, targetPort: grpc, appProtocol: {{ if $tls }}https{{ else }}kubernetes.io/h2c{{ end }}}
  - {name: admin, port: 9090, targetPort: admin, appProtocol: http}
---
# The portal's port alone, because a ReferenceGrant cannot name a port.
apiVersion: v1
kind: Service
metadata:
  name: sealgate-portal
  {{- include "sealgate.metadata" . | nindent 2 }}
    app.kubernetes.io/component: server
spec:
  selector:
    {{- include "sealgate.selector" "server" | nindent 4 }}
  ports:
  - {name: portal, port: 8080, targetPort: portal, appProtocol: http}

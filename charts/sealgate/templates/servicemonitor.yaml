{{- if .Values.serviceMonitor.enabled }}
apiVersion: v1
kind: Service
metadata:
  name: sealgate-operator
  {{- include "sealgate.metadata" . | nindent 2 }}
    app.kubernetes.io/component: operator
spec:
  selector:
    {{- include "sealgate.selector" "operator" | nindent 4 }}
  ports:
  - {name: admin, port: 9091, targetPort: admin, appProtocol: http}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: sealgate
  namespace: {{ quote .Release.Namespace }}
  labels:
    {{- merge (dict) .Values.serviceMonitor.labels (include "sealgate.labels" . | fromYaml) | toYaml | nindent 4 }}
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: sealgate
  endpoints:
  - port: admin
    path: /metrics
    interval: {{ .Values.serviceMonitor.interval }}
{{- end }}

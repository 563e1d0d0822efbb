{{- $pod := list . "operator" }}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: sealgate-operator
  {{- include "sealgate.metadata" . | nindent 2 }}
spec:
  replicas: {{ .Values.operator.replicas }}
  selector:
    matchLabels:
      {{- include "sealgate.selector" "operator" | nindent 6 }}
  template:
    metadata:
      {{- include "sealgate.podMetadata" $pod | nindent 6 }}
    spec:
      {{- include "sealgate.podSpec" $pod | nindent 6 }}
      containers:
      - {{ include "sealgate.container" $pod | indent 8 | trim }}
        args:
        - operator
        - --admin-addr=:9091
        - --wire={{ .Values.operator.wire }}
        - --service=sealgate
        - --cluster-domain={{ .Values.operator.clusterDomain }}
        {{- include "sealgate.args" $pod | nindent 8 }}
        {{- with .Values.operator.env }}
        env:
        {{- toYaml . | nindent 8 }}
        {{- end }}
        ports:
        - {name: admin, containerPort: 9091}

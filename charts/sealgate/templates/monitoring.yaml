{{- if .Values.prometheusRule.enabled }}
{{- $spec := .Files.Get "monitoring/alerts.yaml" | replace "$namespace" .Release.Namespace | fromYaml }}
{{- range $group := $spec.groups }}
{{- $kept := list }}
{{- range $group.rules }}
{{- if not (has .alert $.Values.prometheusRule.without) }}
{{- $kept = append $kept . }}
{{- end }}
{{- end }}
{{- $_ := set $group "rules" $kept }}
{{- end }}
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: sealgate
  namespace: {{ quote .Release.Namespace }}
  labels:
    {{- merge (dict) .Values.prometheusRule.labels (include "sealgate.labels" . | fromYaml) | toYaml | nindent 4 }}
spec:
  {{- toYaml $spec | nindent 2 }}
{{- end }}
{{- if .Values.grafanaDashboard.enabled }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: sealgate-dashboard
  namespace: {{ quote .Release.Namespace }}
  labels:
    {{- merge (dict) .Values.grafanaDashboard.labels (include "sealgate.labels" . | fromYaml) | toYaml | nindent 4 }}
  {{- with .Values.grafanaDashboard.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
data:
  sealgate.json: |
    {{- .Files.Get "monitoring/dashboard.json" | trim | nindent 4 }}
{{- end }}

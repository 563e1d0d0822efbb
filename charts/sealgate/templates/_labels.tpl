{{/*
Names do not carry the release's: a cluster has one Sealgate, and a second
release is refused because the first owns the ClusterRole.
*/}}
{{- define "sealgate.labels" -}}
app.kubernetes.io/name: sealgate
app.kubernetes.io/instance: {{ .Release.Name | quote }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
helm.sh/chart: {{ printf "%s-%s" .Chart.Name .Chart.Version | replace "+" "_" }}
{{- end }}

{{/* The pods of a component: "server" or "operator". */}}
{{- define "sealgate.selector" -}}
app.kubernetes.io/name: sealgate
app.kubernetes.io/component: {{ . }}
{{- end }}

{{/* The namespace and labels of an object's metadata. */}}
{{- define "sealgate.metadata" -}}
namespace: {{ .Release.Namespace | quote }}
labels:
  {{- include "sealgate.labels" . | nindent 2 }}
{{- end }}

{{- define "sealgate.portalHost" -}}
{{ (urlParse .Values.portalURL).hostname | lower | trimSuffix "." }}
{{- end }}

{{/* What the two pods share. Each takes (list $ COMPONENT). */}}

{{- define "sealgate.podMetadata" -}}
{{- $root := first . }}
{{- $own := get $root.Values (last .) -}}
labels:
  {{- merge (include "sealgate.selector" (last .) | fromYaml) $own.podLabels | toYaml | nindent 2 }}
{{- with $own.podAnnotations }}
annotations:
  {{- toYaml . | nindent 2 }}
{{- end }}
{{- end }}

{{- define "sealgate.podSpec" -}}
{{- $root := first . }}
{{- $own := get $root.Values (last .) -}}
serviceAccountName: sealgate-{{ last . }}
enableServiceLinks: false
securityContext:
  {{- toYaml $root.Values.podSecurityContext | nindent 2 }}
{{- with $root.Values.image.pullSecrets }}
imagePullSecrets:
  {{- range . }}
- name: {{ quote . }}
  {{- end }}
{{- end }}
{{- range $field := list "priorityClassName" "nodeSelector" "tolerations" "affinity" "topologySpreadConstraints" }}
{{- with get $own $field }}
{{ dict $field . | toYaml }}
{{- end }}
{{- end }}
{{- end }}

{{- define "sealgate.container" -}}
{{- $root := first . }}
{{- $own := get $root.Values (last .) }}
{{- $image := $root.Values.image -}}
name: {{ last . }}
{{- if $image.digest }}
image: {{ printf "%s@%s" $image.repository $image.digest | quote }}
{{- else }}
image: {{ printf "%s:%s" $image.repository (default $root.Chart.AppVersion $image.tag) | quote }}
{{- end }}
imagePullPolicy: {{ $image.pullPolicy }}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
terminationMessagePolicy: FallbackToLogsOnError
startupProbe:
  httpGet: {path: /healthz, port: admin}
  periodSeconds: 1
  failureThreshold: 300
livenessProbe:
  httpGet: {path: /healthz, port: admin}
  timeoutSeconds: 5
readinessProbe:
  httpGet: {path: /readyz, port: admin}
  periodSeconds: 2
  timeoutSeconds: 5
{{- with $own.resources }}
resources:
  {{- toYaml . | nindent 2 }}
{{- end }}
{{- end }}

{{- define "sealgate.args" -}}
{{- $root := first . -}}
- --namespace={{ $root.Release.Namespace }}
- --log-level={{ $root.Values.log.level }}
- --log-format={{ $root.Values.log.format }}
{{- range (get $root.Values (last .)).extraArgs }}
- {{ quote . }}
{{- end }}
{{- end }}

{{/* The server's. It takes $ alone. */}}
{{- define "sealgate.replicas" -}}
{{- if not (kindIs "invalid" .Values.server.replicas) }}{{ int .Values.server.replicas }}
{{- else if .Values.database.secretName }}3
{{- else }}1
{{- end }}
{{- end }}

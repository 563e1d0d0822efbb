{{- if .Values.networkPolicy.enabled }}
{{- range $component := list "server" "operator" }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: sealgate-{{ $component }}
  {{- include "sealgate.metadata" $ | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "sealgate.selector" $component | nindent 6 }}
  policyTypes: [Ingress]
  {{- /* A rule with no peers would admit everyone, so it is left out. */}}
  {{- $rules := list }}
  {{- if eq $component "server" }}
  {{- $ports := list (dict "port" "portal") (dict "port" "check") (dict "port" "grpc") }}
  {{- $rules = append $rules (dict "from" $.Values.networkPolicy.proxies "ports" $ports) }}
  {{- end }}
  {{- with $.Values.networkPolicy.monitoring }}
  {{- $rules = append $rules (dict "from" . "ports" (list (dict "port" "admin"))) }}
  {{- end }}
  {{- with $rules }}
  ingress:
    {{- toYaml . | nindent 2 }}
  {{- end }}
{{- end }}
{{- end }}

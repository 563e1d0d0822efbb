{{- /* The files in rbac/ are copies of config/rbac, which is written for the namespace "sealgate". */}}
{{- $forWiring := list "networking.k8s.io" "gateway.networking.k8s.io" "gateway.envoyproxy.io" "traefik.io" }}
{{- range $path, $_ := .Files.Glob "rbac/*.yaml" }}
{{- range regexSplit "(?m)^---$" ($.Files.Get $path) -1 }}
{{- with $object := fromYaml . }}
{{- $_ := set .metadata "labels" (include "sealgate.labels" $ | fromYaml) }}
{{- range append (default list .subjects) .metadata }}
{{- if .namespace }}
{{- $_ := set . "namespace" $.Release.Namespace }}
{{- end }}
{{- end }}
{{- if and .rules (not $.Values.operator.wire) }}
{{- $rules := list }}
{{- range .rules }}
{{- if not (has (first .apiGroups) $forWiring) }}
{{- $rules = append $rules . }}
{{- end }}
{{- end }}
{{- $_ := set . "rules" $rules }}
{{- end }}
---
{{ toYaml $object }}
{{- end }}
{{- end }}
{{- end }}

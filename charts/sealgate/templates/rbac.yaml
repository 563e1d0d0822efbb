{{- /* The files in rbac/ are copies of config/rbac, which is written for the namespace "sealgate". */}}
{{- $forWiring := list "networking.k8s.io" "gateway.networking.k8s.io" "gateway.envoyproxy.io" "traefik.io" }}
{{- range $path, $_ := .Files.Glob "rbac/*.yaml" }}
{{- range regexSplit "(?m)^---$" ($.Files.Get $path) -1 }}
{{- with $object := fromYaml . }}
{{- /* The only labels in the files are those that aggregate a role. */}}
{{- $own := ternary (default dict .metadata.labels) dict $.Values.rbac.aggregate }}
{{- $_ := set .metadata "labels" (merge (include "sealgate.labels" $ | fromYaml) $own) }}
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

{{- /* The files in rbac/ are copies of config/rbac, which is written for the namespace "sealgate". */}}
{{- range $path, $_ := .Files.Glob "rbac/*.yaml" }}
{{- range regexSplit "(?m)^---$" ($.Files.Get $path) -1 }}
{{- with $object := fromYaml . }}
{{- $_ := set .metadata "labels" (include "sealgate.labels" $ | fromYaml) }}
{{- range append (default list .subjects) .metadata }}
{{- if .namespace }}
{{- $_ := set . "namespace" $.Release.Namespace }}
{{- end }}
{{- end }}
---
{{ toYaml $object }}
{{- end }}
{{- end }}
{{- end }}

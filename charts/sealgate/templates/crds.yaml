{{- /*
The CRDs are in crds/, because Helm must know a kind before it reads a manifest
that uses it. Helm never upgrades that folder, so each CRD that differs from the
cluster's is also a hook. Helm 4 applies hooks on the server side, before the
resources that may need a new field, and never deletes a hook that is a CRD.

Tools that only render the chart see no hook, and apply crds/ themselves.
*/}}
{{- if .Values.crds.upgrade }}
{{- range $path, $_ := .Files.Glob "crds/*.yaml" }}
{{- $crd := $.Files.Get $path | fromYaml }}
{{- $live := lookup $crd.apiVersion $crd.kind "" $crd.metadata.name }}
{{- $stale := $.Release.IsUpgrade }}
{{- if $live }}
{{- $names := pick $live.spec.names "categories" "shortNames" }}
{{- $stale = ne (list $names $live.spec.versions | toJson) (list (pick $crd.spec.names "categories" "shortNames") $crd.spec.versions | toJson) }}
{{- end }}
{{- if $stale }}
{{- if hasPrefix "v3." $.Capabilities.HelmVersion.Version }}
{{- fail (printf "Helm 3 cannot upgrade the CRD %s. Use Helm 4, or first run: kubectl apply --server-side --force-conflicts --field-manager helm -f charts/sealgate/crds" $crd.metadata.name) }}
{{- end }}
{{- $_ := set $crd.metadata.annotations "helm.sh/hook" "pre-install,pre-upgrade" }}
---
{{ toYaml $crd }}
{{- end }}
{{- end }}
{{- end }}

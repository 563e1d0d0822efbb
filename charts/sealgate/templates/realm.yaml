{{- /*
The operator deletes the compiled Secret of a resource that is gone, and a
KeyStore's holds its keys. Without a narrow TrustedDomain, its hosts would fall
to a wider one's namespaces. So all of these are kept at uninstall.

What is optional must still go when it is taken out of the values, or a domain
would stay trusted. Hence "Keep": Helm's uninstall ignores the value's case, and
its upgrade and rollback spare only "keep". test/chart holds Helm to both.
*/}}
{{- range $name, $spec := .Values.keyStores }}
---
apiVersion: sealgate.io/v1alpha1
kind: KeyStore
metadata:
  name: {{ $name }}
  {{- include "sealgate.metadata" $ | nindent 2 }}
  annotations:
    helm.sh/resource-policy: keep
spec:
  {{- toYaml $spec | nindent 2 }}
{{- end }}

{{- $realm := deepCopy .Values.realm }}
{{- $_ := set $realm "portalURL" .Values.portalURL }}
{{- $_ = set $realm "keyStores" (merge (default dict $realm.keyStores) (dict "private" "private" "public" "public")) }}
{{- with .Values.users.secretName }}
{{- $local := dict "name" "local" "users" (dict "secretRef" (dict "name" . "key" $.Values.users.key)) }}
{{- $_ = set $realm "identitySources" (prepend (default list $realm.identitySources) $local) }}
{{- end }}
{{- if .Values.devicePolicy }}
{{- $_ = set $realm "devicePolicy" "default" }}
{{- end }}
---
apiVersion: sealgate.io/v1alpha1
kind: Realm
metadata:
  name: default
  {{- include "sealgate.metadata" . | nindent 2 }}
  annotations:
    helm.sh/resource-policy: keep
spec:
  {{- toYaml $realm | nindent 2 }}
---
apiVersion: sealgate.io/v1alpha1
kind: TrustedDomain
metadata:
  name: default
  {{- include "sealgate.metadata" . | nindent 2 }}
  annotations:
    helm.sh/resource-policy: keep
spec:
  {{- merge (dict "domain" .Values.domain) .Values.trustedDomain | toYaml | nindent 2 }}
{{- range .Values.extraTrustedDomains }}
---
apiVersion: sealgate.io/v1alpha1
kind: TrustedDomain
metadata:
  name: {{ .domain | lower | trimSuffix "." | quote }}
  {{- include "sealgate.metadata" $ | nindent 2 }}
  annotations:
    helm.sh/resource-policy: Keep
spec:
  {{- toYaml . | nindent 2 }}
{{- end }}
{{- with .Values.devicePolicy }}
---
apiVersion: sealgate.io/v1alpha1
kind: DevicePolicy
metadata:
  name: default
  {{- include "sealgate.metadata" $ | nindent 2 }}
  annotations:
    helm.sh/resource-policy: Keep
spec:
  {{- toYaml . | nindent 2 }}
{{- end }}

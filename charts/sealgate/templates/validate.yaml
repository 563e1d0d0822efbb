{{- /* Mistakes that values.schema.json cannot see, or could not say how to fix. Renders nothing. */}}
{{- $v := .Values }}
{{- $problems := list }}

{{- if not $v.portalURL }}
{{- $problems = append $problems "portalURL is required: --set portalURL=https://login.example.com" }}
{{- else if not (regexMatch "^https?://[A-Za-z0-9.-]+(:[0-9]{1,5})?/?$" $v.portalURL) }}
{{- $problems = append $problems "portalURL must be a scheme and a host with no path, such as https://login.example.com" }}
{{- else if and (hasPrefix "http://" $v.portalURL) (not $v.realm.allowInsecureHTTP) (not (regexMatch "(^|[.])localhost$" (include "sealgate.portalHost" .))) }}
{{- $problems = append $problems "portalURL is plain HTTP, which exposes passwords and cookies: use https, or a localhost name, or set realm.allowInsecureHTTP=true" }}
{{- end }}

{{- if not $v.domain }}
{{- $problems = append $problems "domain is required: --set domain=example.com" }}
{{- end }}
{{- range prepend $v.extraTrustedDomains (dict "domain" $v.domain) }}
{{- if and .domain (not (regexMatch "^[A-Za-z0-9-]+([.][A-Za-z0-9-]+)*[.]?$" .domain)) }}
{{- $problems = append $problems (printf "the domain %q must be a DNS name such as example.com, with no scheme, port or wildcard; subdomains are included" .domain) }}
{{- end }}
{{- end }}

{{- if not (or $v.users.secretName $v.realm.identitySources) }}
{{- $problems = append $problems "nobody could sign in: set users.secretName to a Secret that lists the accounts, or add to realm.identitySources" }}
{{- end }}
{{- if $v.realm.portalURL }}
{{- $problems = append $problems "set portalURL, not realm.portalURL" }}
{{- end }}
{{- if $v.trustedDomain.domain }}
{{- $problems = append $problems "set domain, not trustedDomain.domain" }}
{{- end }}
{{- if and $v.devicePolicy $v.realm.devicePolicy }}
{{- $problems = append $problems "set devicePolicy to have one made, or realm.devicePolicy to name your own, but not both" }}
{{- end }}

{{- /* The API server would refuse these too, but only with half of the release applied. */}}
{{- $specs := list (list "realm" "realms" $v.realm) (list "trustedDomain" "trusteddomains" $v.trustedDomain) (list "devicePolicy" "devicepolicies" $v.devicePolicy) }}
{{- range $i, $spec := $v.extraTrustedDomains }}
{{- $specs = append $specs (list (printf "extraTrustedDomains[%d]" $i) "trusteddomains" $spec) }}
{{- end }}
{{- range $spec := $specs }}
{{- $crd := printf "crds/sealgate.io_%s.yaml" (index $spec 1) | $.Files.Get | fromYaml }}
{{- $known := (first $crd.spec.versions).schema.openAPIV3Schema.properties.spec.properties }}
{{- range $field, $_ := last $spec }}
{{- if not (hasKey $known $field) }}
{{- $problems = append $problems (printf "%s.%s is not a field of a %s, which has %s" (first $spec) $field $crd.spec.names.kind (keys $known | sortAlpha | join ", ")) }}
{{- end }}
{{- end }}
{{- end }}

{{- if and (gt (int $v.server.replicas) 1) (not $v.database.secretName) }}
{{- $problems = append $problems "replicas cannot share a SQLite database: set server.replicas=1, or database.secretName to a Secret with a PostgreSQL URL" }}
{{- end }}
{{- if and $v.database.caSecretName (not $v.database.secretName) }}
{{- $problems = append $problems "database.caSecretName would not be used: set database.secretName" }}
{{- end }}
{{- if and $v.prometheusRule.enabled (not $v.serviceMonitor.enabled) }}
{{- $problems = append $problems "the alerts select the ServiceMonitor's jobs: with prometheusRule.enabled, set serviceMonitor.enabled=true" }}
{{- end }}
{{- range $v.prometheusRule.without }}
{{- if not (contains (printf "- alert: %s\n" .) ($.Files.Get "monitoring/alerts.yaml")) }}
{{- $problems = append $problems (printf "prometheusRule.without names %q, which is not an alert in monitoring/alerts.yaml" .) }}
{{- end }}
{{- end }}
{{- if and $v.persistence.existingClaim (not $v.persistence.enabled) }}
{{- $problems = append $problems "persistence.existingClaim would not be used: set persistence.enabled=true" }}
{{- end }}
{{- if and $v.server.checkTLSSecretName $v.operator.wire }}
{{- $problems = append $problems "the operator wires proxies to the check without TLS: with server.checkTLSSecretName, set operator.wire=false" }}
{{- end }}
{{- if and (eq $v.expose "HTTPRoute") (not $v.httpRoute.parentRefs) }}
{{- $problems = append $problems "httpRoute.parentRefs must name a Gateway, such as [{name: public, namespace: gateways}]" }}
{{- end }}
{{- if and $v.httpRoute.parentRefs (eq $v.expose "Ingress") }}
{{- $problems = append $problems "httpRoute.parentRefs would not be used: set expose=HTTPRoute" }}
{{- end }}
{{- if and $v.networkPolicy.enabled (not $v.networkPolicy.proxies) }}
{{- $problems = append $problems "networkPolicy.proxies must select your proxy's pods, such as [{namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: traefik}}}]" }}
{{- end }}

{{- with $problems }}
{{- fail (printf "\n- %s" (join "\n- " .)) }}
{{- end }}

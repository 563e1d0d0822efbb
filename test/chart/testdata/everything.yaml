# Every option that the defaults leave off.
portalURL: https://Login.example.com:8443/
domain: example.com
users: {secretName: users}
realm:
  maxSessionAge: 8h
  branding: {name: Example}
  throttle: {perAddress: 1000000}
  notifiers:
    smtp: {address: "127.0.0.1:2525", from: sealgate@example.com}
  identitySources:
  - name: partners
    prefix: "partner:"
    users:
      secretRef: {name: users, key: users.yaml}
trustedDomain: {allowedNamespaces: [shop], cookieScope: Domain}
extraTrustedDomains:
- {domain: Example.org., allowedNamespaces: [shop]}
devicePolicy:
  recognition: {mode: Observe}
keyStores:
  public: {keys: 2}
expose: HTTPRoute
httpRoute:
  parentRefs: [{name: public, namespace: gateways, sectionName: https}]
  annotations: {example.com/owner: platform}
image:
  repository: registry.example.com/sealgate
  digest: sha256:0123456789abcdef0123456789abcdef0123456789abcdef0123456789abcdef
  pullSecrets: [pull]
log: {level: debug, format: text}
persistence: {storageClassName: fast, size: 5Gi}
server:
  checkTLSSecretName: check-tls
  env: [{name: GOMAXPROCS, value: "2"}]
  podLabels: {team: platform, app.kubernetes.io/component: not-this}
  podAnnotations: {example.com/owner: platform}
  nodeSelector: {kubernetes.io/os: linux}
  tolerations: [{key: edge, operator: Exists}]
  affinity:
    nodeAffinity:
      preferredDuringSchedulingIgnoredDuringExecution:
      - {weight: 1, preference: {matchExpressions: [{key: edge, operator: Exists}]}}
operator:
  replicas: 2
  wire: false
  env: [{name: GOMAXPROCS, value: "2"}]
  extraArgs: [--leader-elect=true]
  priorityClassName: system-cluster-critical
  topologySpreadConstraints: [{maxSkew: 1, topologyKey: kubernetes.io/hostname, whenUnsatisfiable: ScheduleAnyway}]
podSecurityContext: {runAsUser: null, runAsGroup: null, fsGroup: null}
networkPolicy:
  enabled: true
  proxies: [{namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: gateways}}}]
  monitoring: [{namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: monitoring}}}]
serviceMonitor:
  enabled: true
  labels: {release: prometheus}
prometheusRule:
  enabled: true
  labels: {release: prometheus}
grafanaDashboard:
  enabled: true
  annotations: {grafana_folder: Platform}

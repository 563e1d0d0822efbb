# Required. Where browsers reach the portal, such as https://login.example.com.
portalURL: ""

# Required. The domain, with its subdomains, whose hosts may be protected.
domain: ""

users:
  # A Secret in the release's namespace that lists the accounts. It becomes the
  # identity source "local". Required unless realm.identitySources has another.
  secretName: ""
  key: users.yaml

# Further fields of the Realm's spec: see "kubectl explain sgrealm.spec". Its
# identitySources are asked after "local".
realm: {}

# Further fields of the spec of the TrustedDomain for "domain".
trustedDomain:
  allowedNamespaces: ["*"]

# Whole specs of more TrustedDomains, such as {domain: example.org, allowedNamespaces: [shop]}.
extraTrustedDomains: []

# The spec of a DevicePolicy for the Realm to use. Empty makes none.
devicePolicy: {}

# An idle user is signed out after between keys-1 and keys intervals.
keyStores:
  private: {rotationInterval: 1h, keys: 4}
  public: {rotationInterval: 5m, keys: 3}

# How the portal's host is routed: Ingress, HTTPRoute or None.
expose: Ingress

ingress:
  # Empty means the cluster's default class.
  className: ""
  # The portal's certificate. Empty leaves TLS to the proxy's default certificate or a load balancer.
  tlsSecretName: ""
  annotations: {}

httpRoute:
  # The Gateways, such as {name: public, namespace: gateways, sectionName: https}.
  parentRefs: []
  annotations: {}

image:
  # No image is published: build one from the Dockerfile.
  repository: sealgate
  # Empty means the chart's appVersion.
  tag: ""
  # sha256:..., which wins over the tag.
  digest: ""
  pullPolicy: IfNotPresent
  pullSecrets: []

log:
  level: info
  format: json

# PostgreSQL, which lets the server run several replicas. Without it, the database is SQLite.
database:
  # A Secret in the release's namespace with a URL such as postgres://USER:PASSWORD@HOST/sealgate.
  secretName: ""
  key: url
  # A Secret with the ca.crt that signed the database's certificate, for sslmode=verify-full.
  caSecretName: ""

# The volume for the SQLite database. It outlives the release, and a switch to PostgreSQL.
persistence:
  # With false, everyone is signed out and every device forgotten when the pod is replaced.
  enabled: true
  # Use this PersistentVolumeClaim instead of making one.
  existingClaim: ""
  # Empty means the cluster's default class. SQLite needs a block device, not NFS.
  storageClassName: ""
  size: 1Gi

server:
  # Unset means 3 on PostgreSQL, and 1 on SQLite, which allows no more.
  replicas: null
  # On PostgreSQL, how long a pod that is told to stop keeps serving while proxies forget it.
  drainSeconds: 10
  # With several replicas, a node drain takes one at a time.
  disruptionBudget: true
  # A kubernetes.io/tls Secret for the check and gRPC listeners. Needs operator.wire: false.
  checkTLSSecretName: ""
  resources:
    requests: {cpu: 100m, memory: 128Mi}
    # Four passwords may be hashed at once, each in up to 128 MiB.
    limits: {memory: 1Gi}
  extraArgs: []
  env: []
  podLabels: {}
  podAnnotations: {}
  priorityClassName: ""
  nodeSelector: {}
  tolerations: []
  affinity: {}
  # On PostgreSQL, empty means across nodes and zones where possible.
  topologySpreadConstraints: []

operator:
  # One leads; the others stand by.
  replicas: 1
  # Configure the Ingresses and HTTPRoutes that AuthPolicies name in targetRefs.
  # With false, the operator also has no rights to them.
  wire: true
  clusterDomain: cluster.local
  resources:
    requests: {cpu: 20m, memory: 64Mi}
    limits: {memory: 512Mi}
  extraArgs: []
  env: []
  podLabels: {}
  podAnnotations: {}
  priorityClassName: ""
  nodeSelector: {}
  tolerations: []
  affinity: {}
  topologySpreadConstraints: []

rbac:
  # Add AuthPolicies to Kubernetes' admin, edit and view roles. With false, bind
  # the ClusterRoles sealgate-authpolicy-edit and sealgate-authpolicy-view yourself.
  aggregate: true

# Of both pods. Where the platform assigns ids, set the first three to null.
podSecurityContext:
  runAsUser: 65532
  runAsGroup: 65532
  fsGroup: 65532
  fsGroupChangePolicy: OnRootMismatch
  runAsNonRoot: true
  seccompProfile: {type: RuntimeDefault}

# Limits who may connect to Sealgate's pods. Both lists hold NetworkPolicy peers.
networkPolicy:
  enabled: false
  # May reach the portal, check and gRPC ports. Required when enabled.
  proxies: []
  # May reach the admin ports. Empty means nobody.
  monitoring: []

# For the Prometheus operator.
serviceMonitor:
  enabled: false
  interval: 30s
  labels: {}

# Alerts, for the Prometheus operator. They need serviceMonitor.enabled.
prometheusRule:
  enabled: false
  labels: {}
  # Names of alerts to leave out.
  without: []

# A ConfigMap for Grafana's dashboard sidecar.
grafanaDashboard:
  enabled: false
  labels: {grafana_dashboard: "1"}
  annotations: {}

crds:
  # Bring the cluster's CRDs in line with the chart's before an upgrade.
  upgrade: true

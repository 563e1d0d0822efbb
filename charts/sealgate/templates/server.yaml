{{- $pod := list . "server" }}
{{- $tls := .Values.server.checkTLSSecretName }}
{{- $database := .Values.database }}
{{- $replicas := include "sealgate.replicas" . | int }}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: sealgate-server
  {{- include "sealgate.metadata" . | nindent 2 }}
spec:
  replicas: {{ $replicas }}
  {{- if $database.secretName }}
  strategy:
    type: RollingUpdate
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  # Proxies learn of a new pod before an old one goes.
  minReadySeconds: 5
  {{- else }}
  # The old pod must let go of the database's volume first.
  strategy: {type: Recreate}
  {{- end }}
  selector:
    matchLabels:
      {{- include "sealgate.selector" "server" | nindent 6 }}
  template:
    metadata:
      {{- include "sealgate.podMetadata" $pod | nindent 6 }}
    spec:
      {{- include "sealgate.podSpec" $pod | nindent 6 }}
      {{- if $database.secretName }}
      # After the drain, requests in flight and the last writes get ten seconds each.
      terminationGracePeriodSeconds: {{ add .Values.server.drainSeconds 30 }}
      {{- if not .Values.server.topologySpreadConstraints }}
      topologySpreadConstraints:
      {{- range list "kubernetes.io/hostname" "topology.kubernetes.io/zone" }}
      - topologyKey: {{ . }}
        maxSkew: 1
        whenUnsatisfiable: ScheduleAnyway
        matchLabelKeys: [pod-template-hash]
        labelSelector:
          matchLabels:
            {{- include "sealgate.selector" "server" | nindent 12 }}
      {{- end }}
      {{- end }}
      {{- end }}
      containers:
      - {{ include "sealgate.container" $pod | indent 8 | trim }}
        args:
        - serve
        {{- if $database.secretName }}
        - --drain={{ int .Values.server.drainSeconds }}s
        {{- else }}
        - --data=/var/lib/sealgate
        {{- end }}
        - --portal-addr=:8080
        - --check-addr=:9000
        - --grpc-addr=:9001
        - --admin-addr=:9090
        {{- if $tls }}
        - --check-tls-cert=/etc/sealgate/check-tls/tls.crt
        - --check-tls-key=/etc/sealgate/check-tls/tls.key
        {{- end }}
        {{- include "sealgate.args" $pod | nindent 8 }}
        env:
        # Not a flag, so that "sealgate admin" finds it under kubectl exec.
        {{- if $database.secretName }}
        - name: SEALGATE_DATABASE
          valueFrom:
            secretKeyRef: {name: {{ quote $database.secretName }}, key: {{ quote $database.key }}}
        {{- else }}
        - {name: SEALGATE_DATABASE, value: "sqlite:/var/lib/sealgate/sealgate.db"}
        {{- end }}
        {{- if $database.caSecretName }}
        - {name: PGSSLROOTCERT, value: /etc/sealgate/database/ca.crt}
        {{- end }}
        {{- with .Values.server.env }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
        ports:
        - {name: portal, containerPort: 8080}
        - {name: check, containerPort: 9000}
        - {name: grpc, containerPort: 9001}
        - {name: admin, containerPort: 9090}
        volumeMounts:
        {{- if not $database.secretName }}
        - {name: data, mountPath: /var/lib/sealgate}
        {{- else if $database.caSecretName }}
        - {name: database-ca, mountPath: /etc/sealgate/database, readOnly: true}
        {{- end }}
        # SQLite spills large sorts and migrations there.
        - {name: tmp, mountPath: /tmp}
        {{- if $tls }}
        - {name: check-tls, mountPath: /etc/sealgate/check-tls, readOnly: true}
        {{- end }}
      volumes:
      {{- if not $database.secretName }}
      - name: data
        {{- if .Values.persistence.enabled }}
        persistentVolumeClaim:
          claimName: {{ default "sealgate-data" .Values.persistence.existingClaim | quote }}
        {{- else }}
        emptyDir: {}
        {{- end }}
      {{- else if $database.caSecretName }}
      - name: database-ca
        secret:
          secretName: {{ quote $database.caSecretName }}
          items: [{key: ca.crt, path: ca.crt}]
      {{- end }}
      - name: tmp
        emptyDir: {}
      {{- if $tls }}
      - name: check-tls
        secret:
          secretName: {{ quote $tls }}
      {{- end }}
{{- /* A budget for one replica would either block a node's drain or protect nothing. */}}
{{- if and .Values.server.disruptionBudget (gt $replicas 1) }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: sealgate-server
  {{- include "sealgate.metadata" . | nindent 2 }}
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      {{- include "sealgate.selector" "server" | nindent 6 }}
{{- end }}

{{- $pod := list . "server" }}
{{- $tls := .Values.server.checkTLSSecretName }}
apiVersion: apps/v1
kind: Deployment
metadata:
  name: sealgate-server
  {{- include "sealgate.metadata" . | nindent 2 }}
spec:
  replicas: {{ .Values.server.replicas }}
  # The old pod must let go of the database's volume first.
  strategy: {type: Recreate}
  selector:
    matchLabels:
      {{- include "sealgate.selector" "server" | nindent 6 }}
  template:
    metadata:
      {{- include "sealgate.podMetadata" $pod | nindent 6 }}
    spec:
      {{- include "sealgate.podSpec" $pod | nindent 6 }}
      containers:
      - {{ include "sealgate.container" $pod | indent 8 | trim }}
        args:
        - serve
        - --data=/var/lib/sealgate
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
        - {name: SEALGATE_DATABASE, value: "sqlite:/var/lib/sealgate/sealgate.db"}
        {{- with .Values.server.env }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
        ports:
        - {name: portal, containerPort: 8080}
        - {name: check, containerPort: 9000}
        - {name: grpc, containerPort: 9001}
        - {name: admin, containerPort: 9090}
        volumeMounts:
        - {name: data, mountPath: /var/lib/sealgate}
        # SQLite spills large sorts and migrations there.
        - {name: tmp, mountPath: /tmp}
        {{- if $tls }}
        - {name: check-tls, mountPath: /etc/sealgate/check-tls, readOnly: true}
        {{- end }}
      volumes:
      - name: data
        {{- if .Values.persistence.enabled }}
        persistentVolumeClaim:
          claimName: {{ default "sealgate-data" .Values.persistence.existingClaim | quote }}
        {{- else }}
        emptyDir: {}
        {{- end }}
      - name: tmp
        emptyDir: {}
      {{- if $tls }}
      - name: check-tls
        secret:
          secretName: {{ quote $tls }}
      {{- end }}

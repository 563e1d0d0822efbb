apiVersion: apps/v1
kind: Deployment
metadata:
  name: sealgate-server
spec:
  replicas: 1
  # The old pod must let go of the database's volume first.
  strategy: {type: Recreate}
  selector:
    matchLabels: {app.kubernetes.io/name: sealgate, app.kubernetes.io/component: server}
  template:
    metadata:
      labels: {app.kubernetes.io/name: sealgate, app.kubernetes.io/component: server}
    spec:
      serviceAccountName: sealgate-server
      enableServiceLinks: false
      securityContext:
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        fsGroupChangePolicy: OnRootMismatch
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
      - name: server
        image: sealgate
        imagePullPolicy: IfNotPresent
        args:
        - serve
        - --data=/var/lib/sealgate
        - --portal-addr=:8080
        - --check-addr=:9000
        - --grpc-addr=:9001
        - --admin-addr=:9090
        - --namespace=sealgate
        - --log-level=info
        - --log-format=json
        env:
        # Not a flag, so that "sealgate admin" finds it under kubectl exec.
        - {name: SEALGATE_DATABASE, value: "sqlite:/var/lib/sealgate/sealgate.db"}
        securityContext:
          allowPrivilegeEscalation: false
          readOnlyRootFilesystem: true
          capabilities: {drop: [ALL]}
        terminationMessagePolicy: FallbackToLogsOnError
        startupProbe:
          httpGet: {path: /healthz, port: admin}
          periodSeconds: 1
          failureThreshold: 300
        livenessProbe:
          httpGet: {path: /healthz, port: admin}
          timeoutSeconds: 5
        readinessProbe:
          httpGet: {path: /readyz, port: admin}
          periodSeconds: 2
          timeoutSeconds: 5
        resources:
          requests: {cpu: 100m, memory: 128Mi}
          limits: {memory: 1Gi}
        ports:
        - {name: portal, containerPort: 8080}
        - {name: check, containerPort: 9000}
        - {name: grpc, containerPort: 9001}
        - {name: admin, containerPort: 9090}
        volumeMounts:
        - {name: data, mountPath: /var/lib/sealgate}
        - {name: tmp, mountPath: /tmp}
      volumes:
      - name: data
        persistentVolumeClaim: {claimName: sealgate-data}
      - name: tmp
        emptyDir: {}

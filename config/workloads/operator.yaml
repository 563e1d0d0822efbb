apiVersion: apps/v1
kind: Deployment
metadata:
  name: sealgate-operator
spec:
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: sealgate, app.kubernetes.io/component: operator}
  template:
    metadata:
      labels: {app.kubernetes.io/name: sealgate, app.kubernetes.io/component: operator}
    spec:
      serviceAccountName: sealgate-operator
      enableServiceLinks: false
      securityContext:
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        fsGroupChangePolicy: OnRootMismatch
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
      - name: operator
        image: sealgate
        imagePullPolicy: IfNotPresent
        args:
        - operator
        - --admin-addr=:9091
        - --wire=true
        - --service=sealgate
        - --cluster-domain=cluster.local
        - --namespace=sealgate
        - --log-level=info
        - --log-format=json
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
          requests: {cpu: 20m, memory: 64Mi}
          limits: {memory: 512Mi}
        ports:
        - {name: admin, containerPort: 9091}

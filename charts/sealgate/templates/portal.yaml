{{- $host := include "sealgate.portalHost" . }}
{{- if eq .Values.expose "Ingress" }}
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: sealgate-portal
  {{- include "sealgate.metadata" . | nindent 2 }}
  {{- with .Values.ingress.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  {{- with .Values.ingress.className }}
  ingressClassName: {{ quote . }}
  {{- end }}
  {{- with .Values.ingress.tlsSecretName }}
  tls:
  - hosts: [{{ quote $host }}]
    secretName: {{ quote . }}
  {{- end }}
  rules:
  - host: {{ quote $host }}
    http:
      paths:
      - path: /
        pathType: Prefix
        backend:
          service:
            name: sealgate-portal
            port: {name: portal}
{{- else if eq .Values.expose "HTTPRoute" }}
apiVersion: gateway.networking.k8s.io/v1
kind: HTTPRoute
metadata:
  name: sealgate-portal
  {{- include "sealgate.metadata" . | nindent 2 }}
  {{- with .Values.httpRoute.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  parentRefs:
    {{- toYaml .Values.httpRoute.parentRefs | nindent 4 }}
  hostnames: [{{ quote $host }}]
  rules:
  - matches:
    - path: {type: PathPrefix, value: /}
    backendRefs:
    - {name: sealgate-portal, port: 8080}
{{- end }}

apiVersion: networking.k8s.io/v1
kind: Ingress
metadata: {name: sealgate-portal}
spec:
  # tls: [{hosts: [login.example.com], secretName: login-tls}]
  rules:
  - host: login.example.com
    http:
      paths:
      - path: /
        pathType: Prefix
        backend:
          service:
            name: sealgate-portal
            port: {name: portal}

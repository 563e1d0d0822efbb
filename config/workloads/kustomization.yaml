# What runs. It holds no data, so it is safe to delete.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: sealgate
resources: [operator.yaml, server.yaml, service.yaml]

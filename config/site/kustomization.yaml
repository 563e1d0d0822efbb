# What differs from site to site. Copy this folder, and replace example.com in it.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: sealgate
resources: [realm.yaml, ingress.yaml]

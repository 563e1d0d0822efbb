# Sealgate in the namespace "sealgate". Apply config/site afterwards: its kinds
# must exist first. Deleting this would delete every key, policy and sign-in;
# docs/install.md says how to uninstall.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
- namespace.yaml
- volume.yaml
- crd/sealgate.io_authpolicies.yaml
- crd/sealgate.io_devicepolicies.yaml
- crd/sealgate.io_keystores.yaml
- crd/sealgate.io_realms.yaml
- crd/sealgate.io_trusteddomains.yaml
- rbac/operator.yaml
- rbac/role.yaml
- rbac/server.yaml
- rbac/teams.yaml
- workloads
images:
- name: sealgate
  newName: sealgate
  newTag: 0.1.0

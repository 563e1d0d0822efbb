//go:build e2e

package stack

import (
	"testing"

	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/controlplane"
	"github.com/sealgate/sealgate/test/internal/process"
)

// serverRights shows that the server needs only to read its own namespace's Secrets.
const serverRights = `---
{apiVersion: v1, kind: Namespace, metadata: {name: apps}}
---
{apiVersion: v1, kind: ServiceAccount, metadata: {name: reader, namespace: sealgate}}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata: {name: reader, namespace: sealgate}
rules: [{apiGroups: [""], resources: [secrets], verbs: [list, watch]}]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata: {name: reader, namespace: sealgate}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: reader}
subjects: [{kind: ServiceAccount, name: reader, namespace: sealgate}]
`

// startCluster runs a control plane, and the operator with the rights in config/rbac.
func (s *Stack) startCluster(t testing.TB) {
	t.Helper()
	s.Cluster = controlplane.New(t)
	var err error
	if s.operatorKubeconfig, err = s.Cluster.OperatorKubeconfig(); err != nil {
		t.Fatal(err)
	}
	s.StartOperator(t)

	if _, err := s.Cluster.Kubectl(serverRights, "apply", "-f", "-"); err != nil {
		t.Fatal(err)
	}
	if s.ServerKubeconfig, err = s.Cluster.ServiceAccountKubeconfig("sealgate", "reader"); err != nil {
		t.Fatal(err)
	}
}

// StartOperator runs "sealgate operator".
func (s *Stack) StartOperator(t testing.TB) {
	t.Helper()
	operator := binary.Command(t, "operator", "--admin-addr", process.FreeAddr(t))
	operator.Env = append(operator.Env, "KUBECONFIG="+s.operatorKubeconfig)
	s.Operator = process.Start(t, "sealgate operator", operator)
}

// Kubectl runs kubectl as the cluster's admin, and returns its output. It must succeed.
func (s *Stack) Kubectl(t testing.TB, args ...string) string {
	t.Helper()
	output, err := s.Cluster.Kubectl("", args...)
	if err != nil {
		t.Fatal(err)
	}
	return output
}

// Replica starts another server on a cluster stack's database. It has no proxy
// yet: its Proxy is a port to start one on.
func (s *Stack) Replica(t testing.TB) *Stack {
	t.Helper()
	replica := *s
	for _, addr := range []*string{&replica.CheckAddr, &replica.GRPCAddr, &replica.PortalAddr, &replica.AdminAddr} {
		*addr = process.FreeAddr(t)
	}
	replica.Proxy = replica.NewProxy(t)
	replica.StartServer(t)
	return &replica
}

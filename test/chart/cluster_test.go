//go:build e2e

package chart_test

import (
	"fmt"
	"strings"
	"testing"

	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/test/internal/controlplane"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

// cluster is an API server that has never heard of Sealgate.
type cluster struct {
	*controlplane.ControlPlane
	namespace string
	// disks holds a folder for each PersistentVolumeClaim, by UID.
	disks string
}

func newCluster(t *testing.T, namespace string) *cluster {
	return &cluster{controlplane.NewBare(t), namespace, t.TempDir()}
}

func (c *cluster) kubectl(t *testing.T, args ...string) string {
	t.Helper()
	output, err := c.Kubectl("", args...)
	expect.NoError(t, err)
	return output
}

func (c *cluster) apply(t *testing.T, manifests ...string) {
	t.Helper()
	_, err := c.Kubectl("---\n"+strings.Join(manifests, "\n---\n"), "apply", "--server-side", "-f", "-")
	expect.NoError(t, err)
}

func (c *cluster) helm(t *testing.T, args ...string) string {
	t.Helper()
	output, err := helm(t, c.Kubeconfig, append(args, "--namespace", c.namespace)...)
	expect.NoError(t, err)
	return output
}

// get reads from Sealgate's namespace.
func (c *cluster) get(t *testing.T, name string, into client.Object) {
	t.Helper()
	expect.NoError(t, c.Client.Get(t.Context(), client.ObjectKey{Namespace: c.namespace, Name: name}, into))
}

func (c *cluster) users() string {
	users := stack.Users(stack.User{Username: "alice"})
	users.Namespace = c.namespace
	return users.YAML()
}

func (c *cluster) awaitReady(t *testing.T) {
	t.Helper()
	// As in the notes. A kind's full name also refreshes kubectl's cache, which a category does not.
	c.kubectl(t, "wait", "realms.sealgate.io/default", "--namespace", c.namespace, "--for=condition=Ready", "--timeout="+wait.Patience.String())
	c.kubectl(t, "wait", "sealgate", "--all", "--all-namespaces", "--for=condition=Ready", "--timeout="+wait.Patience.String())
}

func restrictedNamespace(name string) string {
	return fmt.Sprintf("{apiVersion: v1, kind: Namespace, metadata: {name: %s, labels: {pod-security.kubernetes.io/enforce: restricted}}}", name)
}

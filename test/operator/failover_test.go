//go:build e2e

package operator_test

import (
	"bytes"
	"errors"
	"os/exec"
	"strings"
	"testing"
	"time"

	coordinationv1 "k8s.io/api/coordination/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/wait"
)

func lease() *coordinationv1.Lease {
	lease := &coordinationv1.Lease{}
	lease.Namespace, lease.Name = home, "sealgate-operator"
	return lease
}

func (c *cluster) leaseHolder(t *testing.T) string {
	t.Helper()
	current := lease()
	expect.NoError(t, c.read(t, current))
	return *current.Spec.HolderIdentity
}

// startDoomed starts an operator that is to fail. The function waits for that, and returns its output.
func startDoomed(t *testing.T, cmd *exec.Cmd) func() string {
	t.Helper()
	var output bytes.Buffer
	cmd.Stdout, cmd.Stderr = &output, &output
	expect.NoError(t, cmd.Start())
	t.Cleanup(func() { _ = cmd.Process.Kill() })
	return func() string {
		t.Helper()
		defer time.AfterFunc(wait.Patience, func() { _ = cmd.Process.Kill() }).Stop()
		err := cmd.Wait()
		if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != 1 {
			t.Fatalf("the operator ended with %v, want status 1:\n%s", err, &output)
		}
		return output.String()
	}
}

func testFailOver(t *testing.T, c *cluster) {
	first := c.startLeader(t)
	cmd, second := operatorCommand(t, c.operatorKubeconfig)
	awaitFailure := startDoomed(t, cmd)
	wait.Until(t, "the standby is ready", second.ready)

	store := c.keyStore(t, "fail-over", "1s")
	ring := c.ring(t, store)
	c.domain(t, "fail-over.test", "red", "blue")
	holder := c.policy(t, "red/fail-over", "app.fail-over.test")
	c.awaitReason(t, holder, v1alpha1.ReasonCompiled)
	rival := c.policy(t, "blue/fail-over", "app.fail-over.test")
	requireCarriedOn := func(leader admin) {
		t.Helper()
		leader.awaitMetric(t, 1, "sealgate_operator_leader")
		c.awaitRotations(t, store, 1)
		before := ring
		ring = c.ring(t, store)
		requireKept(t, before, ring)
		c.awaitHosts(t, holder, v1alpha1.ReasonCompiled, "app.fail-over.test")
		c.awaitHosts(t, rival, v1alpha1.ReasonHostConflict)
	}
	requireCarriedOn(first.admin)
	if writes := second.writes(t); writes > 0 {
		t.Errorf("the standby made %v writes", writes)
	}

	firstID := c.leaseHolder(t)
	expect.NoError(t, first.Stop())
	if c.leaseHolder(t) == firstID {
		t.Error("a clean stop did not release the Lease")
	}
	requireCarriedOn(second)

	// To the leader this is a lost Lease; to the standby, a leader that has crashed.
	c.patch(t, lease(), "spec: {holderIdentity: crashed}")
	third := c.start(t)
	if output := awaitFailure(); !strings.Contains(output, "leader election lost") {
		t.Errorf("the deposed leader says:\n%s", output)
	}
	requireCarriedOn(third.admin)
}

//go:build e2e

package operator_test

import (
	"fmt"
	"testing"

	corev1 "k8s.io/api/core/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/test/internal/expect"
)

func testOneEdit(t *testing.T, c *cluster) {
	const others = 30
	first := c.startLeader(t, noLease)
	c.domain(t, "many.test", "red")
	var policies []compiled.Ref
	for i := range others + 2 {
		policies = append(policies, c.policy(t, fmt.Sprint("red/many-", i), fmt.Sprintf("app-%d.many.test", i)))
	}
	var secrets []*corev1.Secret
	for _, policy := range policies {
		c.awaitReason(t, policy, v1alpha1.ReasonCompiled)
		secrets = append(secrets, c.secret(t, policy))
	}
	// A new operator has no echoes of its own writes still to come.
	expect.NoError(t, first.Stop())
	second := c.startLeader(t, noLease)
	c.awaitIdle(t, second)
	reconciles := func() float64 {
		return second.metric(t, "controller_runtime_reconcile_total", `controller="authpolicy"`)
	}
	before := reconciles()

	// The second edit queues behind whatever the first has caused.
	for i, policy := range policies[:2] {
		c.apply(t, policy, fmt.Sprintf("{hosts: [app-%d.many.test], rules: [{public: true}]}", i))
		c.awaitReason(t, policy, v1alpha1.ReasonCompiled)
	}
	// Each is reconciled for the edit, and again when its Secret and its status come back.
	if caused := reconciles() - before; caused < 1 || caused > others/2 {
		t.Errorf("two edits caused %v reconciles", caused)
	}
	for _, secret := range secrets[2:] {
		c.requireUntouched(t, secret)
	}
}

//go:build e2e

package operator_test

import (
	"errors"
	"fmt"
	"reflect"
	"testing"

	corev1 "k8s.io/api/core/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/wait"
)

var newerFormat = fmt.Sprintf("stringData: {format: '%d'}", compiled.Format+1)

func (c *cluster) awaitRestored(t *testing.T, good *corev1.Secret) {
	t.Helper()
	wait.Until(t, "Secret "+good.Name+" is restored", func() error {
		secret := secretNamed(good.Name)
		if err := c.read(t, secret); err != nil {
			return err
		}
		if !reflect.DeepEqual(secret.Data, good.Data) || !reflect.DeepEqual(secret.Labels, good.Labels) || secret.Immutable != nil {
			return errors.New("it differs")
		}
		return nil
	})
}

func (c *cluster) requireUntouched(t *testing.T, secret *corev1.Secret) {
	t.Helper()
	now := secretNamed(secret.Name)
	expect.NoError(t, c.read(t, now))
	if now.ResourceVersion != secret.ResourceVersion {
		t.Errorf("Secret %s was written", secret.Name)
	}
}

// Each repair gives back the same bytes, so no key and no host is lost.
func testRepair(t *testing.T, c *cluster) {
	store, domain, policy := c.keyStore(t, "repaired", "1h"), c.domain(t, "repair.test", "red"), c.policy(t, "red/repaired", "app.repair.test")
	for _, ref := range []compiled.Ref{store, domain, policy} {
		c.awaitReason(t, ref, v1alpha1.ReasonCompiled)
		good := c.secret(t, ref)
		for _, edit := range []string{
			"stringData: {compiled.json: '{}'}",
			"stringData: {extra: x}",
			"data: null",
			"metadata: {labels: null}",
			"{immutable: true, stringData: {sha256: x}}",
		} {
			c.patch(t, secretOf(ref), edit)
			c.awaitRestored(t, good)
		}
		c.awaitEvent(t, ref, corev1.EventTypeWarning, "Repaired", "was edited")
		c.remove(t, good)
		c.awaitRestored(t, good)
	}

	// A right checksum does not make an edit stand.
	good, opened := c.secret(t, policy), inForce[*compiled.AuthPolicy](t, c, policy)
	opened.Rules = []v1alpha1.Rule{{Public: true}}
	edited := good.DeepCopy()
	edited.Data = compiled.Encode(opened)
	expect.NoError(t, c.Client.Update(t.Context(), edited))
	c.awaitRestored(t, good)

	// Nor does one for which there is no resource.
	opened.Name = "planted"
	planted := secretOf(opened.Ref())
	planted.Type, planted.Data = compiled.SecretType, compiled.Encode(opened)
	expect.NoError(t, c.Client.Create(t.Context(), planted))
	c.awaitNoSecret(t, opened.Ref())
}

func testForeignSecret(t *testing.T, c *cluster) {
	foreign := secretOf(compiled.Ref{Kind: compiled.KindKeyStore, Name: "taken"})
	foreign.StringData = map[string]string{"theirs": "x"}
	expect.NoError(t, c.Client.Create(t.Context(), foreign))
	store := c.keyStore(t, "taken", "1h")
	c.awaitReason(t, store, v1alpha1.ReasonWriteFailed, foreign.Name, "not Sealgate's")
	c.requireUntouched(t, foreign)

	c.remove(t, foreign)
	c.awaitReason(t, store, v1alpha1.ReasonCompiled)
}

func testNewerFormat(t *testing.T, c *cluster) {
	store := c.keyStore(t, "newer", "1h")
	before, newer := c.ring(t, store), secretOf(store)
	c.patch(t, newer, newerFormat)
	c.askForEmergencyRotation(t, store, "held-up")
	c.keyStore(t, "newer", "2h")
	c.awaitReason(t, store, v1alpha1.ReasonWriteFailed, "upgrade")
	awaitStatus(t, c, store, "claims no emergency rotation", func(s v1alpha1.KeyStoreStatus) bool { return s.LastEmergencyRotation == "" })
	c.requireUntouched(t, newer)

	c.remove(t, newer)
	requireWithdrawn(t, before, c.awaitEmergencyRotation(t, store, "held-up"))
}

//go:build e2e

package operator_test

import (
	"bytes"
	"slices"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/keyring"
	"github.com/sealgate/sealgate/test/internal/expect"
)

func (c *cluster) ring(t *testing.T, store compiled.Ref) keyring.Ring {
	t.Helper()
	c.awaitReason(t, store, v1alpha1.ReasonCompiled)
	return inForce[*compiled.KeyStore](t, c, store).Ring
}

func (c *cluster) awaitRotations(t *testing.T, store compiled.Ref, rotations int) (status v1alpha1.KeyStoreStatus) {
	t.Helper()
	for range rotations + 1 {
		last := status.CurrentKeyID
		status = awaitStatus(t, c, store, "has rotated", func(s v1alpha1.KeyStoreStatus) bool { return s.CurrentKeyID != last })
	}
	return status
}

func has(ring keyring.Ring, key keyring.Key) bool {
	return slices.ContainsFunc(ring, func(k keyring.Key) bool { return k.ID == key.ID && bytes.Equal(k.Secret, key.Secret) })
}

// requireKept fails if after lacks a key of before that has not lapsed.
func requireKept(t *testing.T, before, after keyring.Ring) {
	t.Helper()
	for _, key := range before {
		if key.IdleDeadline(key.Start).After(time.Now()) && !has(after, key) {
			t.Fatalf("key %s, which starts at %v, was lost", key.ID, key.Start)
		}
	}
}

func requireWithdrawn(t *testing.T, before, after keyring.Ring) {
	t.Helper()
	for _, key := range before {
		if slices.ContainsFunc(after, func(k keyring.Key) bool { return k.ID == key.ID || bytes.Equal(k.Secret, key.Secret) }) {
			t.Fatalf("key %s was not withdrawn", key.ID)
		}
	}
}

func testRotation(t *testing.T, c *cluster) {
	store := c.keyStore(t, "fast", "1s")
	first := c.ring(t, store)

	status := c.awaitRotations(t, store, 4)
	later := c.ring(t, store)
	requireKept(t, first, later)
	requireWithdrawn(t, first[:1], later)
	if published := first.Current(status.LastRotationTime.Time); published.ID.String() != status.CurrentKeyID {
		t.Errorf("the current key is %s, but %s was published for its time", status.CurrentKeyID, published.ID)
	}
	if !status.PublishedUntil.After(first.PublishedUntil()) || later.PublishedUntil().Before(status.PublishedUntil.Time) {
		t.Errorf("published until %v, then %v, but the status says %v", first.PublishedUntil(), later.PublishedUntil(), status.PublishedUntil)
	}

	edited := time.Now()
	c.keyStore(t, "fast", "10m")
	slower := c.ring(t, store)
	requireKept(t, keyring.Ring{*later.Current(edited)}, slower)
	if last := slower[len(slower)-1]; last.Interval != 10*time.Minute || last.Start.Before(edited.Add(50*time.Minute)) {
		t.Errorf("after the edit the last key starts at %v and lasts %v", last.Start, last.Interval)
	}

	c.remove(t, resource(store))
	c.awaitNoSecret(t, store)
}

func (c *cluster) awaitEmergencyRotation(t *testing.T, store compiled.Ref, token string) keyring.Ring {
	t.Helper()
	awaitStatus(t, c, store, "has acted on "+token, func(s v1alpha1.KeyStoreStatus) bool { return s.LastEmergencyRotation == token })
	return c.ring(t, store)
}

func testEmergencyRotation(t *testing.T, c *cluster) {
	store := c.keyStore(t, "leaked", "1h")
	ring := c.ring(t, store)
	for _, token := range []string{"first", "second"} {
		leaked := c.secret(t, store)
		c.askForEmergencyRotation(t, store, token)
		fresh := c.awaitEmergencyRotation(t, store, token)
		requireWithdrawn(t, ring, fresh)
		c.awaitEvent(t, store, corev1.EventTypeWarning, "EmergencyRotation", token)
		ring = fresh

		// Restoring a backup does not bring the leaked keys back.
		good := c.secret(t, store)
		leaked.ResourceVersion = ""
		expect.NoError(t, c.Client.Update(t.Context(), leaked))
		c.awaitRestored(t, good)
	}

	// Each value acts once, and clearing it is no request. The edits only show that it was seen.
	for token, interval := range map[string]string{"second": "2h", "": "3h"} {
		c.askForEmergencyRotation(t, store, token)
		c.keyStore(t, "leaked", interval)
		requireKept(t, ring[:1], c.ring(t, store))
	}
}

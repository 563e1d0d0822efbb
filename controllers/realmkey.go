package controllers

import (
	"context"
	"fmt"
	"slices"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/internal/publish"
	"github.com/sealgate/sealgate/internal/compile"
	"github.com/sealgate/sealgate/internal/compiled"
)

// keepRealmKey begins each reconcile of the Realm. The key has no resource, so
// it is made for the first Realm and reported there, and it outlasts it.
func (c *core) keepRealmKey(ctx context.Context, realmRef compiled.Ref) error {
	if realmRef != compiled.RealmRef() {
		return nil
	}
	realm := &v1alpha1.Realm{}
	err := c.client.Get(ctx, c.keyOf(realmRef), realm)
	if err != nil && !apierrors.IsNotFound(err) {
		return err
	}
	exists := err == nil
	outcome := c.publisher.KeepRealmKey(ctx, exists)
	if outcome.WriteErr != nil {
		return fmt.Errorf("cannot use Secret %s: %w", outcome.Ref.SecretName(), outcome.WriteErr)
	}
	if outcome.Repaired != publish.Intact {
		c.metrics.repairs.Inc()
	}
	switch n, ok := realmKeyNotice(outcome, realm); {
	case ok && exists:
		c.announce(realmRef, realm, n)
	case ok:
		c.log.Warn("realm key restored", "note", n.note)
	}
	return nil
}

func realmKeyNotice(outcome publish.Outcome, realm *v1alpha1.Realm) (notice, bool) {
	secret := "Secret " + outcome.Ref.SecretName()
	switch {
	// Only the status shows that a Realm without a key may once have had one.
	case outcome.FromNothing && len(realm.Status.Conditions) > 0:
		return notice{corev1.EventTypeWarning, "RealmKeyMade", "Create", secret + " was missing, and holds a new key. What an earlier key encrypted cannot be read until you stop the operator and restore that Secret."}, true
	case outcome.FromNothing:
		return notice{corev1.EventTypeNormal, "RealmKeyMade", "Create", secret + " holds the realm key. Back it up with the database."}, true
	case outcome.Repaired != publish.Intact:
		return notice{corev1.EventTypeWarning, "Repaired", "Repair", secret + " was edited or deleted, and has been restored. To restore a backup of it, stop the operator first."}, true
	}
	return notice{}, false
}

// withRealmKeyProblem puts first an error of keepRealmKey's, which may be nil.
func withRealmKeyProblem(outcome publish.Outcome, err error) publish.Outcome {
	if err != nil && !lostRace(err) {
		problem := compile.Problem{Reason: v1alpha1.ReasonRealmKeyUnusable, Field: "Realm key", Message: err.Error()}
		outcome.Problems = slices.Concat([]compile.Problem{problem}, outcome.Problems)
	}
	return outcome
}

package controllers

import (
	"context"
	"fmt"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/internal/publish"
	"github.com/sealgate/sealgate/internal/compile"
	"github.com/sealgate/sealgate/internal/compiled"
)

func keyStoreKind(c *core) kind {
	return kind{
		name:      compiled.KindKeyStore,
		object:    &v1alpha1.KeyStore{},
		list:      &v1alpha1.KeyStoreList{},
		status:    func(o client.Object) *v1alpha1.Status { return &o.(*v1alpha1.KeyStore).Status.Status },
		reconcile: c.reconcileKeyStore,
	}
}

func (c *core) reconcileKeyStore(ctx context.Context, ref compiled.Ref) (reconcile.Result, error) {
	store, outcome, err := publishResource(ctx, c, ref, compileKeyStore)
	if err != nil || store == nil {
		return reconcile.Result{}, err
	}
	after := store.DeepCopy()
	after.Status = v1alpha1.KeyStoreStatus{Status: after.Status.Status}
	var notices []notice
	if keys, ok := outcome.InForce.(*compiled.KeyStore); ok {
		describeKeys(&after.Status, keys, time.Now())
		// Only the status shows that a store without a Secret once had keys.
		if outcome.FromNothing && outcome.Repaired == publish.Intact && store.Status.CurrentKeyID != "" {
			outcome.Repaired = publish.Unreadable
		}
		if store.Status.CurrentKeyID != "" && keys.EmergencyToken != "" && keys.EmergencyToken != store.Status.LastEmergencyRotation {
			notices = append(notices, notice{corev1.EventTypeWarning, "EmergencyRotation", "Rotate",
				fmt.Sprintf("Every key was withdrawn, as %s: %q asked.", v1alpha1.EmergencyRotationAnnotation, keys.EmergencyToken)})
		}
	}
	return c.report(ctx, store, after, &after.Status.Status, outcome, notices...)
}

func compileKeyStore(_ context.Context, _ client.Reader, catalog *compile.Catalog, store *v1alpha1.KeyStore) (compile.Result, error) {
	return catalog.KeyStore(store, time.Now()), nil
}

func describeKeys(status *v1alpha1.KeyStoreStatus, keys *compiled.KeyStore, now time.Time) {
	// The API keeps whole seconds; anything finer would always look like a change.
	stamp := func(t time.Time) *metav1.Time { return new(metav1.NewTime(t.Truncate(time.Second))) }
	current := keys.Ring.Current(now)
	status.CurrentKeyID = current.ID.String()
	status.LastRotationTime = stamp(current.Start)
	status.PublishedUntil = stamp(keys.Ring.PublishedUntil())
	status.LastEmergencyRotation = keys.EmergencyToken
}

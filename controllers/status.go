package controllers

import (
	"context"
	"errors"
	"fmt"
	"time"

	"k8s.io/apimachinery/pkg/api/equality"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/internal/publish"
	"github.com/sealgate/sealgate/internal/compiled"
)

const patchTimeout = 15 * time.Second

// report ends a reconcile. after is a copy of before with the kind's own status
// fields set, and status points into it. report sets the rest, patches it if
// anything differs, and says when to come back. The notices are sent only if
// the patch succeeds, so that a stale cache cannot repeat them.
func (c *core) report(
	ctx context.Context, before, after client.Object, status *v1alpha1.Status, outcome publish.Outcome, notices ...notice,
) (reconcile.Result, error) {
	if outcome.Repaired != publish.Intact {
		c.metrics.repairs.Inc()
		c.announce(outcome.Ref, before, repairNotice(outcome))
	}
	if lostRace(outcome.WriteErr) {
		return reconcile.Result{}, outcome.WriteErr
	}

	ready := c.readyCondition(outcome, before.GetGeneration())
	if old := meta.FindStatusCondition(status.Conditions, ready.Type); old == nil || old.Reason != ready.Reason {
		notices = append(notices, conditionNotice(ready, "Compile"))
	}
	status.ObservedGeneration = before.GetGeneration()
	meta.SetStatusCondition(&status.Conditions, ready)

	err := errors.Join(outcome.WriteErr, c.patchStatus(ctx, outcome.Ref, before, after, notices))
	if err != nil || outcome.Due.IsZero() {
		return reconcile.Result{}, err
	}
	return reconcile.Result{RequeueAfter: max(time.Until(outcome.Due), time.Millisecond)}, nil
}

// lostRace is true of a failed write that the retry cures, and that is not worth a spell of Ready=False.
func lostRace(err error) bool { return apierrors.IsConflict(err) || apierrors.IsAlreadyExists(err) }

func (c *core) patchStatus(ctx context.Context, ref compiled.Ref, before, after client.Object, notices []notice) error {
	if equality.Semantic.DeepEqual(before, after) {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, patchTimeout)
	defer cancel()
	switch err := c.client.Status().Patch(ctx, after, client.MergeFromWithOptions(before, client.MergeFromWithOptimisticLock{})); {
	case apierrors.IsConflict(err), apierrors.IsNotFound(err):
		// The change that got there first brings another reconcile.
		return nil
	case err != nil:
		return fmt.Errorf("patching the status: %w", err)
	}
	for _, n := range notices {
		c.announce(ref, after, n)
	}
	return nil
}

func (c *core) readyCondition(outcome publish.Outcome, generation int64) metav1.Condition {
	ready := outcome.Condition(generation)
	if outcome.WriteErr != nil {
		ready.Status, ready.Reason = metav1.ConditionFalse, string(v1alpha1.ReasonWriteFailed)
		ready.Message = fmt.Sprintf("Cannot write Secret %s/%s: %v. The operator keeps trying.", c.namespace, outcome.Ref.SecretName(), outcome.WriteErr)
	}
	return ready
}

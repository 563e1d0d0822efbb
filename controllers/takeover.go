package controllers

import (
	"context"
	"errors"
	"slices"
	"time"

	"k8s.io/apimachinery/pkg/api/meta"
	"k8s.io/apimachinery/pkg/runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/internal/publish"
	"github.com/sealgate/sealgate/internal/compiled"
)

const (
	loadTimeout = time.Minute
	// catchUpAttempts is bounded so that one bad resource cannot hold up the rest.
	catchUpAttempts = 5
	catchUpPause    = 500 * time.Millisecond
)

// takeOver runs once the Lease is won, and holds the controllers back until the
// catalog has caught up. In any order but that of dependence, a policy could
// lose its hosts only because its TrustedDomain's turn had not come.
func (c *core) takeOver(ctx context.Context, kinds []kind) error {
	loadCtx, cancel := context.WithTimeout(ctx, loadTimeout)
	defer cancel()
	stored, err := c.publisher.Load(loadCtx)
	for i := 0; err == nil && i < len(kinds); i++ {
		err = c.catchUp(ctx, kinds[i], stored)
	}
	if ctx.Err() != nil {
		return nil
	}
	if err == nil {
		c.log.Info("operator took over", "namespace", c.namespace, "compiledSecrets", len(stored))
		c.metrics.leader.Set(1)
		close(c.tookOver)
	}
	return err
}

func (c *core) catchUp(ctx context.Context, k kind, stored []compiled.Ref) error {
	refs, err := c.catchUpOrder(ctx, k, stored)
	if err != nil {
		return err
	}
	if k.name == compiled.KindTrustedDomain {
		// One may be waiting for a domain that a later one gives up.
		refs = slices.Repeat(refs, 2)
	}
	for attempt := 1; ; attempt++ {
		var failures error
		refs = slices.DeleteFunc(refs, func(ref compiled.Ref) bool {
			_, err := k.reconcile(ctx, ref)
			failures = errors.Join(failures, err)
			return err == nil || publish.IsRefusal(err)
		})
		if len(refs) == 0 {
			return nil
		}
		if attempt == catchUpAttempts {
			c.log.Warn("going on without some resources", "kind", k.name, "error", failures)
			return nil
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(catchUpPause):
		}
	}
}

// catchUpOrder puts first the resources that are gone, to free what they held,
// and then those that lost their Secret, to take back what they held. Of these
// the Ready ones lead, because the rest also ask for what was not theirs. Nothing
// depends on the other policies, which may be many, so they are left to their controller.
func (c *core) catchUpOrder(ctx context.Context, k kind, stored []compiled.Ref) ([]compiled.Ref, error) {
	list := k.list.DeepCopyObject().(client.ObjectList)
	if err := c.client.List(ctx, list); err != nil {
		return nil, err
	}
	unmatched := map[compiled.Ref]bool{}
	for _, ref := range stored {
		unmatched[ref] = ref.Kind == k.name
	}
	var lostReady, lost, others []compiled.Ref
	err := meta.EachListItem(list, func(item runtime.Object) error {
		resource := item.(client.Object)
		ref := c.publisher.RefOf(k.name, client.ObjectKeyFromObject(resource))
		switch {
		case !unmatched[ref] && wasReady(k.status(resource), resource):
			lostReady = append(lostReady, ref)
		case !unmatched[ref] && heldHosts(resource):
			lost = append(lost, ref)
		case k.name != compiled.KindAuthPolicy && !ref.Ignored():
			others = append(others, ref)
		}
		delete(unmatched, ref)
		return nil
	})
	gone := slices.DeleteFunc(slices.Clone(stored), func(ref compiled.Ref) bool { return !unmatched[ref] })
	for _, refs := range [][]compiled.Ref{lostReady, lost, others} {
		slices.SortFunc(refs, compiled.Ref.Compare)
	}
	return slices.Concat(gone, lostReady, lost, others), err
}

// wasReady is false for a resource that has been edited since.
func wasReady(status *v1alpha1.Status, resource client.Object) bool {
	return status.ObservedGeneration == resource.GetGeneration() && meta.IsStatusConditionTrue(status.Conditions, v1alpha1.ConditionReady)
}

func heldHosts(resource client.Object) bool {
	policy, ok := resource.(*v1alpha1.AuthPolicy)
	return ok && len(policy.Status.Hosts) > 0
}

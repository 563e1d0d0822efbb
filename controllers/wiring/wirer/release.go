package wirer

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/routes"
)

// Stranded is a route that is wired to a policy that was deleted.
type Stranded struct {
	wiring.Target
	// Object is the route.
	Object wiring.Stored
}

// Abandon removes what a deleted policy's routes do not need in order to deny.
func (w *Wirer) Abandon(ctx context.Context, policy wiring.Policy) error {
	return w.prune(ctx, policy, nil)
}

// Stranded lists the routes that are wired to a name, and that no policy lists or
// is about to open. Current is the policy that has the name now, or nil.
func (w *Wirer) Stranded(ctx context.Context, name wiring.Policy, current *v1alpha1.AuthPolicy) (stranded []Stranded, err error) {
	for target, lock := range w.locksOf(name) {
		route := w.cache.Get(target.Kind, target.Namespace, target.Name)
		if route == nil || current != nil && routes.MarkOn(lock).UID == current.UID {
			continue
		}
		var heirs v1alpha1.AuthPolicyList
		if err := w.cached.List(ctx, &heirs, client.MatchingFields{byTarget: target.String()}, client.UnsafeDisableDeepCopy); err != nil {
			return nil, err
		}
		if len(heirs.Items) == 0 {
			stranded = append(stranded, Stranded{target, route})
		}
	}
	return stranded, nil
}

func (w *Wirer) locksOf(policy wiring.Policy) map[wiring.Target]wiring.Stored {
	locks := map[wiring.Target]wiring.Stored{}
	for _, kind := range []wiring.Kind{wiring.Ingress, wiring.SecurityPolicy} {
		for _, lock := range w.cache.Find(kind, byWiredTo, policy.String()) {
			if target, ok := routes.LockedBy(lock); ok {
				locks[target] = lock
			}
		}
	}
	return locks
}

// release opens the targets that a policy has dropped. One that another policy
// lists stays as it is, for that policy to take over.
func (w *Wirer) release(ctx context.Context, policy *v1alpha1.AuthPolicy) error {
	var errs []error
	for target, lock := range w.locksOf(wiring.PolicyOf(policy)) {
		if routes.MarkOn(lock).UID != policy.UID || target.ListedBy(policy) {
			continue
		}
		// A route is never opened on a cache's word.
		var live v1alpha1.AuthPolicyList
		if err := w.live.List(ctx, &live, client.InNamespace(policy.Namespace)); err != nil {
			return err
		}
		if !slices.ContainsFunc(live.Items, func(p v1alpha1.AuthPolicy) bool { return p.UID == policy.UID }) ||
			slices.ContainsFunc(live.Items, func(p v1alpha1.AuthPolicy) bool { return target.ListedBy(&p) }) {
			continue
		}
		if err := unlock(ctx, w.api, target, lock); err != nil {
			errs = append(errs, fmt.Errorf("unwiring %s: %w", target, err))
		} else {
			w.log.Info("unwired", "policy", routes.MarkOn(lock).Policy.String(), "target", target.String())
		}
	}
	return errors.Join(errs...)
}

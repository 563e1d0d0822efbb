package wirer

import (
	"context"
	"maps"

	toolscache "k8s.io/client-go/tools/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/manager"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/routes"
)

type subscriber struct {
	// list reads the cached policies, which must not be changed.
	list    func(...client.ListOption) []v1alpha1.AuthPolicy
	enqueue func(wiring.Policy)
}

// Subscribe has enqueue called, until ctx ends, for each policy whose wiring may
// need work. It begins with all that have any, including those that are gone.
func (w *Wirer) Subscribe(ctx context.Context, enqueue func(wiring.Policy)) {
	w.subscriber.Store(&subscriber{
		list: func(options ...client.ListOption) []v1alpha1.AuthPolicy {
			var list v1alpha1.AuthPolicyList
			if err := w.cached.List(ctx, &list, append(options, client.UnsafeDisableDeepCopy)...); err != nil && ctx.Err() == nil {
				w.log.Error("cannot list the cached policies", "error", err)
			}
			return list.Items
		},
		enqueue: func(policy wiring.Policy) {
			if !policy.IsZero() {
				enqueue(policy)
			}
		},
	})
	w.everythingChanged()
}

func (w *Wirer) everythingChanged() {
	s := w.subscriber.Load()
	if s == nil {
		return
	}
	for _, policy := range s.list() {
		if len(policy.Spec.TargetRefs) > 0 {
			s.enqueue(wiring.PolicyOf(&policy))
		}
	}
	for _, key := range append(w.cache.Keys(byWiredTo), w.cache.Keys(byMadeFor)...) {
		policy, _ := wiring.ParsePolicy(key)
		s.enqueue(policy)
	}
}

func (w *Wirer) objectChanged(kind wiring.Kind, before, after wiring.Stored) {
	s := w.subscriber.Load()
	if s == nil {
		return
	}
	// A Gateway's status changes with every route that is attached to it.
	reshaped := !onlyStatusChanged(before, after)
	for _, object := range []wiring.Stored{before, after} {
		if object == nil {
			continue
		}
		s.enqueue(routes.MarkOn(object).Policy)
		s.enqueue(w.madeFor(object))
		switch kind {
		case wiring.Ingress, wiring.HTTPRoute:
			w.targetChanged(wiring.Target{Kind: kind, Namespace: object.GetNamespace(), Name: object.GetName()})
		case wiring.SecurityPolicy:
			if target, ours := routes.LockedBy(object); ours {
				w.targetChanged(target)
			} else if reshaped {
				w.namespaceChanged(object.GetNamespace())
			}
		case wiring.Gateway:
			if reshaped {
				w.namespaceChanged(object.GetNamespace())
			}
		case wiring.IngressClass, wiring.GatewayClass:
			if reshaped {
				w.everythingChanged()
			}
		}
	}
}

// namespaceChanged follows a change to a Gateway, or to a SecurityPolicy that is not Sealgate's.
func (w *Wirer) namespaceChanged(namespace string) {
	for _, route := range w.cache.Find(wiring.HTTPRoute, byShapedFrom, namespace) {
		w.targetChanged(wiring.Target{Kind: wiring.HTTPRoute, Namespace: route.GetNamespace(), Name: route.GetName()})
	}
}

func onlyStatusChanged(before, after wiring.Stored) bool {
	return before != nil && after != nil && before.GetUID() == after.GetUID() && before.GetGeneration() == after.GetGeneration() &&
		maps.Equal(before.GetAnnotations(), after.GetAnnotations()) && maps.Equal(before.GetLabels(), after.GetLabels())
}

func (w *Wirer) targetChanged(target wiring.Target) {
	s := w.subscriber.Load()
	if s == nil {
		return
	}
	s.enqueue(routes.MarkOn(routes.LockOf(w.cache, target)).Policy)
	for _, policy := range s.list(client.MatchingFields{byTarget: target.String()}) {
		s.enqueue(wiring.PolicyOf(&policy))
	}
}

// followPolicies lets a policy know when another takes up one of its targets, or lets go of it.
func (w *Wirer) followPolicies(ctx context.Context, mgr manager.Manager) error {
	informer, err := mgr.GetCache().GetInformer(ctx, &v1alpha1.AuthPolicy{})
	if err != nil {
		return err
	}
	changed := func(object any) {
		if missed, ok := object.(toolscache.DeletedFinalStateUnknown); ok {
			object = missed.Obj
		}
		if policy, ok := object.(*v1alpha1.AuthPolicy); ok {
			for _, ref := range policy.Spec.TargetRefs {
				w.targetChanged(wiring.TargetOf(policy.Namespace, ref))
			}
		}
	}
	_, err = informer.AddEventHandler(toolscache.ResourceEventHandlerFuncs{
		AddFunc:    changed,
		DeleteFunc: changed,
		UpdateFunc: func(before, after any) {
			if a, b := before.(client.Object), after.(client.Object); a.GetGeneration() != b.GetGeneration() || a.GetUID() != b.GetUID() {
				changed(before)
				changed(after)
			}
		},
	})
	return err
}

package wirer

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/routes"
)

// Survey is a policy's targets as they were found, in the order of its targetRefs.
type Survey []*found

type found struct {
	// Route has only its name and an Obstacle unless it exists and the policy may wire it.
	routes.Route
	// lock may be nil for an HTTPRoute.
	lock wiring.Stored
}

// Hosts lists each target's hosts. One that is missing, or is another policy's, has none.
func (s Survey) Hosts() (hosts [][]string) {
	for _, target := range s {
		hosts = append(hosts, target.Hosts)
	}
	return hosts
}

// Survey looks up a policy's targets in memory.
func (w *Wirer) Survey(ctx context.Context, policy *v1alpha1.AuthPolicy) (survey Survey, err error) {
	for _, ref := range policy.Spec.TargetRefs {
		target := &found{Route: routes.Route{Target: wiring.TargetOf(policy.Namespace, ref)}}
		if err := w.find(ctx, policy, target); err != nil {
			return nil, fmt.Errorf("reading %s: %w", target, err)
		}
		survey = append(survey, target)
	}
	return survey, nil
}

func (w *Wirer) find(ctx context.Context, policy *v1alpha1.AuthPolicy, f *found) error {
	if f.Obstacle = routes.Unserved(w.cache, f.Kind); f.Obstacle != nil {
		return nil
	}
	object := w.cache.Get(f.Kind, f.Namespace, f.Name)
	if object == nil {
		f.Obstacle = wiring.Obstaclef(v1alpha1.ReasonTargetNotFound, "it is not in namespace %s: create it there, or correct its name", f.Namespace)
		return nil
	}
	// An Ingress is its own lock, and a second look could find another version of it.
	if f.lock = object; f.Kind != wiring.Ingress {
		f.lock = routes.LockOf(w.cache, f.Target)
	}
	route, err := routes.Read(w.cache, object)
	if err != nil {
		return err
	}
	holder, err := w.holder(ctx, policy, f)
	switch {
	case err != nil:
		return err
	case !w.madeFor(object).IsZero():
		f.Obstacle = wiring.Obstaclef(v1alpha1.ReasonInvalidTarget, "it is Sealgate's own route for signing in, which must stay open: name the app's route")
	case route.ServesPortal(w.service):
		f.Obstacle = wiring.Obstaclef(v1alpha1.ReasonInvalidTarget, "it leads to Sealgate's portal, which must stay open or nobody could sign in: name the app's route")
	case holder != policy.Name:
		f.Obstacle = wiring.Obstaclef(v1alpha1.ReasonTargetConflict, "AuthPolicy %s has this target: remove it from one of them", holder)
	default:
		f.Route = *route
	}
	return nil
}

// holder chooses among the policies that list a target: the one that it is
// wired to, or else the oldest.
func (w *Wirer) holder(ctx context.Context, policy *v1alpha1.AuthPolicy, f *found) (string, error) {
	var list v1alpha1.AuthPolicyList
	if err := w.cached.List(ctx, &list, client.MatchingFields{byTarget: f.String()}, client.UnsafeDisableDeepCopy); err != nil {
		return "", err
	}
	// The cache may not have this version of the policy yet.
	claimants := append(list.Items, *policy)
	wiredTo := routes.MarkOn(f.lock).Policy.Name()
	if slices.ContainsFunc(claimants, func(p v1alpha1.AuthPolicy) bool { return p.Name == wiredTo }) {
		return wiredTo, nil
	}
	return slices.MinFunc(claimants, func(a, b v1alpha1.AuthPolicy) int {
		return cmp.Or(a.CreationTimestamp.Compare(b.CreationTimestamp.Time), cmp.Compare(a.Name, b.Name))
	}).Name, nil
}

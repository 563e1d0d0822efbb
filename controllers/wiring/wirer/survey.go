package wirer

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	networkingv1 "k8s.io/api/networking/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"
	gatewayv1 "sigs.k8s.io/gateway-api/apis/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/envoygateway"
	"github.com/sealgate/sealgate/controllers/wiring/watch"
)

// Survey is a policy's targets as they were found, in the order of its targetRefs.
type Survey []*found

type found struct {
	Target
	// lock may be nil for an HTTPRoute.
	lock  watch.Object
	hosts []string
	// proxy is empty if the target cannot be wired at all. Otherwise an obstacle
	// means that wiring will not cover all of its traffic.
	proxy    v1alpha1.Proxy
	obstacle *wiring.Obstacle

	ingress *networkingv1.Ingress
	class   watch.Object

	route *gatewayv1.HTTPRoute
	// parents are those that Envoy Gateway serves.
	parents []envoygateway.Parent
}

// Hosts lists each target's hosts. One that is missing, or is another policy's, has none.
func (s Survey) Hosts() (hosts [][]string) {
	for _, target := range s {
		hosts = append(hosts, target.hosts)
	}
	return hosts
}

// Survey looks up a policy's targets in memory.
func (w *Wirer) Survey(ctx context.Context, policy *v1alpha1.AuthPolicy) (survey Survey, err error) {
	for _, ref := range policy.Spec.TargetRefs {
		target := &found{Target: targetOf(policy.Namespace, ref)}
		if err := w.find(ctx, policy, target); err != nil {
			return nil, fmt.Errorf("reading %s: %w", target, err)
		}
		survey = append(survey, target)
	}
	return survey, nil
}

func (w *Wirer) find(ctx context.Context, policy *v1alpha1.AuthPolicy, f *found) error {
	if f.obstacle = w.unserved(f.Kind); f.obstacle != nil {
		return nil
	}
	object := w.cache.Get(f.Kind, f.Namespace, f.Name)
	if f.lock = object; f.Kind != wiring.Ingress {
		f.lock = w.lockOf(f.Target)
	}
	holder, err := w.holder(ctx, policy, f)
	switch {
	case err != nil:
		return err
	case object == nil:
		f.obstacle = wiring.Obstaclef(v1alpha1.ReasonTargetNotFound, "it is not in namespace %s: create it there, or correct its name", f.Namespace)
	case w.madeFor(object) != wiring.Policy{}:
		f.obstacle = wiring.Obstaclef(v1alpha1.ReasonInvalidTarget, "it is Sealgate's own route for signing in, which must stay open: name the app's route")
	case w.servesPortal(object):
		f.obstacle = wiring.Obstaclef(v1alpha1.ReasonInvalidTarget, "it leads to Sealgate's portal, which must stay open or nobody could sign in: name the app's route")
	case holder != policy.Name:
		f.obstacle = wiring.Obstaclef(v1alpha1.ReasonTargetConflict, "AuthPolicy %s has this target: remove it from one of them", holder)
	case f.Kind == wiring.Ingress:
		return w.findIngress(f, object)
	default:
		return w.findRoute(f, object)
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
	wiredTo := markOn(f.lock).policy.Name()
	if slices.ContainsFunc(claimants, func(p v1alpha1.AuthPolicy) bool { return p.Name == wiredTo }) {
		return wiredTo, nil
	}
	return slices.MinFunc(claimants, func(a, b v1alpha1.AuthPolicy) int {
		return cmp.Or(a.CreationTimestamp.Compare(b.CreationTimestamp.Time), cmp.Compare(a.Name, b.Name))
	}).Name, nil
}

func (w *Wirer) lockOf(target Target) watch.Object {
	kind, name := target.lock()
	return w.cache.Get(kind, target.Namespace, name)
}

// unserved asks about every kind, so that all are looked for at once.
func (w *Wirer) unserved(kinds ...wiring.Kind) (obstacle *wiring.Obstacle) {
	for _, kind := range kinds {
		if !w.cache.Served(kind) && obstacle == nil {
			obstacle = wiring.Obstaclef(v1alpha1.ReasonCRDNotFound, "the cluster does not serve %s in version %s: install that CRD", kind.GroupResource(), kind.Version)
		}
	}
	return obstacle
}

func decode[T any](object watch.Object) (*T, error) {
	typed := new(T)
	return typed, runtime.DefaultUnstructuredConverter.FromUnstructured(object.Object, typed)
}

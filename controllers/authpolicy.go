package controllers

import (
	"context"
	"errors"
	"slices"
	"time"

	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/internal/publish"
	"github.com/sealgate/sealgate/controllers/wiring/wirer"
	"github.com/sealgate/sealgate/internal/compile"
	"github.com/sealgate/sealgate/internal/compiled"
)

// staleRetry is about as long as a cache takes to see a write.
const staleRetry = 200 * time.Millisecond

func authPolicyKind(c *core) kind {
	return kind{
		name:      compiled.KindAuthPolicy,
		object:    &v1alpha1.AuthPolicy{},
		list:      &v1alpha1.AuthPolicyList{},
		status:    func(o client.Object) *v1alpha1.Status { return &o.(*v1alpha1.AuthPolicy).Status.Status },
		reconcile: c.reconcileAuthPolicy,
		started:   c.followTargets,
	}
}

func (c *core) reconcileAuthPolicy(ctx context.Context, ref compiled.Ref) (reconcile.Result, error) {
	var survey wirer.Survey
	var granted wirer.Granted
	policy, outcome, err := publishResource(ctx, c, ref,
		func(ctx context.Context, _ client.Reader, catalog *compile.Catalog, policy *v1alpha1.AuthPolicy) (_ compile.Result, err error) {
			if c.wirer != nil {
				if survey, err = c.wirer.Survey(ctx, policy); err != nil {
					return compile.Result{}, err
				}
			}
			realm, _ := catalog.Get(compiled.RealmRef()).(*compiled.Realm)
			granted.Secure = realm == nil || realm.Secure
			return catalog.AuthPolicyWithTargets(policy, survey.Hosts()), nil
		})
	if err != nil {
		return reconcile.Result{}, err
	}
	if policy == nil {
		return c.abandonTargets(ctx, ref)
	}
	var mode v1alpha1.PolicyMode
	if inForce, ok := outcome.InForce.(*compiled.AuthPolicy); ok {
		granted.BasicAuth = inForce.BasicAuth
		granted.Hosts, mode = slices.Clone(inForce.Hosts), inForce.Mode()
	}

	targets, due, wireErr := c.wireTargets(ctx, policy, survey, granted)
	if wirer.IsStale(wireErr) && outcome.Repaired == publish.Intact {
		// A second look cures that, so it is not worth a spell of Ready=False.
		return reconcile.Result{RequeueAfter: staleRetry}, nil
	}
	after := policy.DeepCopy()
	after.Status.Hosts, after.Status.Targets, after.Status.Protected = granted.Hosts, targets, countProtected(targets)
	after.Status.Mode = mode
	outcome.Problems, outcome.Due = slices.Concat(targetProblems(targets), outcome.Problems), due
	result, err := c.report(ctx, policy, after, &after.Status.Status, outcome, targetNotices(policy.Status.Targets, targets)...)
	if wireErr != nil {
		return reconcile.Result{}, errors.Join(err, wireErr)
	}
	return result, err
}

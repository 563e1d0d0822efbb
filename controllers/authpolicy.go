package controllers

import (
	"context"
	"slices"

	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compile"
	"github.com/sealgate/sealgate/internal/compiled"
)

func authPolicyKind(c *core) kind {
	return kind{
		name:      compiled.KindAuthPolicy,
		object:    &v1alpha1.AuthPolicy{},
		list:      &v1alpha1.AuthPolicyList{},
		status:    func(o client.Object) *v1alpha1.Status { return &o.(*v1alpha1.AuthPolicy).Status.Status },
		reconcile: c.reconcileAuthPolicy,
	}
}

func (c *core) reconcileAuthPolicy(ctx context.Context, ref compiled.Ref) (reconcile.Result, error) {
	policy, outcome, err := publishResource(ctx, c, ref, compileAuthPolicy)
	if err != nil || policy == nil {
		return reconcile.Result{}, err
	}
	after := policy.DeepCopy()
	after.Status.Hosts = nil
	if inForce, ok := outcome.InForce.(*compiled.AuthPolicy); ok {
		after.Status.Hosts = slices.Clone(inForce.Hosts)
	}
	return c.report(ctx, policy, after, &after.Status.Status, outcome)
}

func compileAuthPolicy(_ context.Context, _ client.Reader, catalog *compile.Catalog, policy *v1alpha1.AuthPolicy) (compile.Result, error) {
	return catalog.AuthPolicy(policy), nil
}

package controllers

import (
	"context"

	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compile"
	"github.com/sealgate/sealgate/internal/compiled"
)

func devicePolicyKind(c *core) kind {
	return kind{
		name:      compiled.KindDevicePolicy,
		object:    &v1alpha1.DevicePolicy{},
		list:      &v1alpha1.DevicePolicyList{},
		status:    func(o client.Object) *v1alpha1.Status { return &o.(*v1alpha1.DevicePolicy).Status },
		reconcile: c.reconcileDevicePolicy,
	}
}

func (c *core) reconcileDevicePolicy(ctx context.Context, ref compiled.Ref) (reconcile.Result, error) {
	policy, outcome, err := publishResource(ctx, c, ref, compileDevicePolicy)
	if err != nil || policy == nil {
		return reconcile.Result{}, err
	}
	after := policy.DeepCopy()
	return c.report(ctx, policy, after, &after.Status, outcome)
}

func compileDevicePolicy(_ context.Context, _ client.Reader, catalog *compile.Catalog, policy *v1alpha1.DevicePolicy) (compile.Result, error) {
	return catalog.DevicePolicy(policy), nil
}

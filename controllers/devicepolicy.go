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
		readers:   c.devicePolicies,
	}
}

func (c *core) reconcileDevicePolicy(ctx context.Context, ref compiled.Ref) (reconcile.Result, error) {
	policy, outcome, err := publishResource(ctx, c, ref, c.compileDevicePolicy)
	if err != nil || policy == nil {
		return reconcile.Result{}, err
	}
	after := policy.DeepCopy()
	return c.report(ctx, policy, after, &after.Status, outcome)
}

func (c *core) compileDevicePolicy(ctx context.Context, reader client.Reader, catalog *compile.Catalog, policy *v1alpha1.DevicePolicy) (compile.Result, error) {
	secrets, err := c.readSecrets(ctx, reader, catalog.DevicePolicySecrets(policy))
	if err != nil {
		return compile.Result{}, err
	}
	return catalog.DevicePolicy(policy, secrets), nil
}

// devicePolicies lists from the cache. One that is not there yet is reconciled when it arrives.
func (c *core) devicePolicies(ctx context.Context) (refs []compiled.Ref) {
	var policies v1alpha1.DevicePolicyList
	if err := c.client.List(ctx, &policies, client.InNamespace(c.namespace)); err != nil && ctx.Err() == nil {
		c.log.Error("a Secret changed, and the DevicePolicies could not be listed", "error", err)
	}
	for _, policy := range policies.Items {
		refs = append(refs, compiled.Ref{Kind: compiled.KindDevicePolicy, Name: policy.Name})
	}
	return refs
}

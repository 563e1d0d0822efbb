package controllers

import (
	"context"

	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compile"
	"github.com/sealgate/sealgate/internal/compiled"
)

func trustedDomainKind(c *core) kind {
	return kind{
		name:      compiled.KindTrustedDomain,
		object:    &v1alpha1.TrustedDomain{},
		list:      &v1alpha1.TrustedDomainList{},
		status:    func(o client.Object) *v1alpha1.Status { return &o.(*v1alpha1.TrustedDomain).Status },
		reconcile: c.reconcileTrustedDomain,
	}
}

func (c *core) reconcileTrustedDomain(ctx context.Context, ref compiled.Ref) (reconcile.Result, error) {
	domain, outcome, err := publishResource(ctx, c, ref, compileTrustedDomain)
	if err != nil || domain == nil {
		return reconcile.Result{}, err
	}
	after := domain.DeepCopy()
	return c.report(ctx, domain, after, &after.Status, outcome)
}

func compileTrustedDomain(_ context.Context, _ client.Reader, catalog *compile.Catalog, domain *v1alpha1.TrustedDomain) (compile.Result, error) {
	return catalog.TrustedDomain(domain), nil
}

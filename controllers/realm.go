package controllers

import (
	"cmp"
	"context"
	"fmt"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/util/validation"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compile"
	"github.com/sealgate/sealgate/internal/compiled"
)

func realmKind(c *core) kind {
	return kind{
		name:      compiled.KindRealm,
		object:    &v1alpha1.Realm{},
		list:      &v1alpha1.RealmList{},
		status:    func(o client.Object) *v1alpha1.Status { return &o.(*v1alpha1.Realm).Status },
		reconcile: c.reconcileRealm,
		readers:   func(context.Context) []compiled.Ref { return []compiled.Ref{compiled.RealmRef()} },
		started:   func(ctx context.Context) { context.AfterFunc(ctx, c.prober.Close) },
	}
}

func (c *core) reconcileRealm(ctx context.Context, ref compiled.Ref) (reconcile.Result, error) {
	// Without its key the Realm is published all the same, so that removing a user still takes effect.
	keyErr := c.keepRealmKey(ctx, ref)
	realm, outcome, err := publishResource(ctx, c, ref, c.compileRealm)
	if err != nil {
		return reconcile.Result{}, err
	}
	verdicts := c.probeSources(ref, outcome.Object)
	if realm == nil {
		return reconcile.Result{}, keyErr
	}
	after := realm.DeepCopy()
	notices := setSourcesCondition(after, verdicts)
	result, err := c.report(ctx, realm, after, &after.Status, withRealmKeyProblem(outcome, keyErr), notices...)
	return result, cmp.Or(err, keyErr)
}

func (c *core) compileRealm(ctx context.Context, reader client.Reader, catalog *compile.Catalog, realm *v1alpha1.Realm) (compile.Result, error) {
	secrets, err := c.readSecrets(ctx, reader, catalog.RealmSecrets(realm))
	if err != nil {
		return compile.Result{}, err
	}
	return catalog.Realm(realm, secrets, time.Now()), nil
}

// readSecrets leaves out those that do not exist.
func (c *core) readSecrets(ctx context.Context, reader client.Reader, names []string) (compile.Secrets, error) {
	secrets := compile.Secrets{}
	for _, name := range names {
		// No Secret has such a name, and the client would refuse to ask for it.
		if len(validation.IsDNS1123Subdomain(name)) > 0 {
			continue
		}
		var secret corev1.Secret
		switch err := reader.Get(ctx, client.ObjectKey{Namespace: c.namespace, Name: name}, &secret); {
		case err == nil:
			secrets[name] = secret.Data
		case !apierrors.IsNotFound(err):
			return nil, fmt.Errorf("reading Secret %s: %w", name, err)
		}
	}
	return secrets, nil
}

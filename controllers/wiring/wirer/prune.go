package wirer

import (
	"context"
	"errors"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/dynamic"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/controllers/wiring"
)

// prune deletes what was made for a policy and is no longer needed. SecurityPolicies
// are not its business: deleting one opens a route.
func (w *Wirer) prune(ctx context.Context, policy wiring.Policy, wanted map[objectKey]error) error {
	inUse := map[wiring.Kind]bool{
		wiring.Middleware:     len(w.cache.Find(wiring.Ingress, byWiredTo, policy.String())) > 0,
		wiring.ReferenceGrant: len(w.cache.Find(wiring.SecurityPolicy, byWiredTo, policy.String())) > 0,
	}
	var errs []error
	for _, kind := range []wiring.Kind{wiring.Ingress, wiring.HTTPRoute, wiring.Middleware, wiring.ReferenceGrant} {
		for _, object := range w.cache.Find(kind, byMadeFor, policy.String()) {
			_, isWanted := wanted[objectKey{kind, object.GetNamespace(), object.GetName()}]
			switch {
			case isWanted, object.GetDeletionTimestamp() != nil:
			case kind == wiring.Ingress && object.GetNamespace() != w.service.Namespace():
				// A copy that an app team made.
			case inUse[kind] && role(object.GetLabels()[roleLabel]) == roleCheck:
			default:
				// Whatever changed the object first brings another reconcile.
				if err := remove(ctx, w.api, kind, object); !apierrors.IsConflict(err) {
					errs = append(errs, err)
				}
			}
		}
	}
	return errors.Join(errs...)
}

// remove deletes an object, unless it has changed since it was read.
func remove(ctx context.Context, api dynamic.Interface, kind wiring.Kind, object wiring.Stored) error {
	unchanged := metav1.Preconditions{UID: new(object.GetUID()), ResourceVersion: new(object.GetResourceVersion())}
	return client.IgnoreNotFound(api.Resource(kind.GroupVersionResource).Namespace(object.GetNamespace()).
		Delete(ctx, object.GetName(), metav1.DeleteOptions{Preconditions: &unchanged}))
}

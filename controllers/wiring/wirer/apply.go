package wirer

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/client-go/dynamic"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/watch"
)

const (
	fieldManager = "sealgate"

	// These are on the objects that the operator makes.
	roleLabel         = "sealgate.io/wiring"
	madeForAnnotation = "sealgate.io/policy"
	// digestAnnotation changes when a field is dropped, which holds could not see.
	digestAnnotation = "sealgate.io/digest"
)

// role says how long an object is kept.
type role string

const (
	// roleCheck lasts as long as a route is wired to the policy, even once that is gone.
	roleCheck role = "check"
	// roleAgent lasts as long as the policy holds the host, which another may claim next.
	roleAgent role = "agent"
)

type objectKey struct {
	kind            wiring.Kind
	namespace, name string
}

// madeFor is the policy for which the operator made an object, or zero. An app
// team's own objects can claim only policies of their own namespace.
func (w *Wirer) madeFor(object watch.Object) wiring.Policy {
	policy, err := wiring.ParsePolicy(object.GetAnnotations()[madeForAnnotation])
	if at := object.GetNamespace(); err != nil || object.GetLabels()[roleLabel] == "" || at != policy.Namespace() && at != w.service.Namespace() {
		return wiring.Policy{}
	}
	return policy
}

// ensure makes or repairs an object of the operator's own. Fields that others have added stay.
func (p *pass) ensure(ctx context.Context, role role, object wiring.Object) *wiring.Obstacle {
	manifest := object.Manifest()
	manifest.SetLabels(map[string]string{roleLabel: string(role)})
	annotations := map[string]string{madeForAnnotation: p.policy.String(), digestAnnotation: wiring.Digest(fmt.Sprint(manifest.Object))}
	maps.Copy(annotations, object.Annotations)
	manifest.SetAnnotations(annotations)
	return p.apply(ctx, object.Kind, manifest, p.cache.Get(object.Kind, object.Namespace, object.Name))
}

// apply writes a manifest once in a pass, unless stored, which may be nil, holds it already.
func (p *pass) apply(ctx context.Context, kind wiring.Kind, manifest *unstructured.Unstructured, stored watch.Object) *wiring.Obstacle {
	key := objectKey{kind, manifest.GetNamespace(), manifest.GetName()}
	err, done := p.wanted[key]
	if !done && (stored == nil || !holds(stored.Object, manifest.Object)) {
		_, err = p.api.Resource(kind.GroupVersionResource).Namespace(key.namespace).
			Apply(ctx, key.name, manifest, metav1.ApplyOptions{FieldManager: fieldManager, Force: true})
		if err == nil {
			p.log.Info("wired", "policy", p.policy.String(), "kind", kind.Name, "namespace", key.namespace, "name", key.name)
		}
	}
	if p.wanted[key] = err; err != nil {
		return wiring.Obstaclef(v1alpha1.ReasonWriteFailed, "cannot write %s %s/%s, and the operator keeps trying: %.600v", kind.Name, key.namespace, key.name, err)
	}
	return nil
}

// holds reports whether stored has all that is wanted. It may have more, such as defaults.
func holds(stored, wanted any) bool {
	switch wanted := wanted.(type) {
	case map[string]any:
		fields, _ := stored.(map[string]any)
		// Added to a reference, it would leave the rest of the target out.
		if fields["sectionName"] != nil && wanted["sectionName"] == nil {
			return false
		}
		for name, value := range wanted {
			if !holds(fields[name], value) {
				return false
			}
		}
		return true
	case []any:
		items, _ := stored.([]any)
		return slices.EqualFunc(items, wanted, holds)
	}
	return stored == wanted
}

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
func remove(ctx context.Context, api dynamic.Interface, kind wiring.Kind, object watch.Object) error {
	unchanged := metav1.Preconditions{UID: new(object.GetUID()), ResourceVersion: new(object.GetResourceVersion())}
	return client.IgnoreNotFound(api.Resource(kind.GroupVersionResource).Namespace(object.GetNamespace()).
		Delete(ctx, object.GetName(), metav1.DeleteOptions{Preconditions: &unchanged}))
}

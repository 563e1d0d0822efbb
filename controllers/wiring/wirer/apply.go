package wirer

import (
	"context"
	"fmt"
	"maps"
	"slices"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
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
func (w *Wirer) madeFor(object wiring.Stored) wiring.Policy {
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
func (p *pass) apply(ctx context.Context, kind wiring.Kind, manifest *unstructured.Unstructured, stored wiring.Stored) *wiring.Obstacle {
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

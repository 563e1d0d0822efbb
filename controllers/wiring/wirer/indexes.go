package wirer

import (
	"strings"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/routes"
)

// The indexes of wiring's cache.
const (
	byWiredTo = "wiredTo"
	byMadeFor = "madeFor"
	// byForeignIn finds a namespace's SecurityPolicies that are not Sealgate's.
	byForeignIn = "foreignIn"
	// byShapedFrom finds the HTTPRoutes that a namespace's Gateways and SecurityPolicies can affect.
	byShapedFrom = "shapedFrom"
)

// byTarget is an index of the manager's AuthPolicies.
const byTarget = "spec.targetRefs"

func (w *Wirer) indexes() map[string]func(wiring.Stored) string {
	return map[string]func(wiring.Stored) string{
		byWiredTo:    func(o wiring.Stored) string { return keyOf(routes.MarkOn(o).Policy) },
		byMadeFor:    func(o wiring.Stored) string { return keyOf(w.madeFor(o)) },
		byForeignIn:  foreignIn,
		byShapedFrom: shapedFrom,
	}
}

func keyOf(policy wiring.Policy) string {
	if policy.IsZero() {
		return ""
	}
	return policy.String()
}

func foreignIn(object wiring.Stored) string {
	if _, ours := routes.LockedBy(object); ours || object.GetKind() != wiring.SecurityPolicy.Name {
		return ""
	}
	return object.GetNamespace()
}

// shapedFrom gives an HTTPRoute's namespace and those of its parents, with spaces between.
func shapedFrom(object wiring.Stored) string {
	if object.GetKind() != wiring.HTTPRoute.Name {
		return ""
	}
	namespaces := []string{object.GetNamespace()}
	parents, _, _ := unstructured.NestedSlice(object.Object, "spec", "parentRefs")
	for _, parent := range parents {
		ref, _ := parent.(map[string]any)
		if namespace, ok := ref["namespace"].(string); ok {
			namespaces = append(namespaces, namespace)
		}
	}
	return strings.Join(namespaces, " ")
}

package wirer

import (
	"fmt"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/envoygateway"
	"github.com/sealgate/sealgate/controllers/wiring/watch"
)

// Target names an Ingress or an HTTPRoute.
type Target struct {
	Kind            wiring.Kind
	Namespace, Name string
}

// ParseTarget reads KIND/NAME as kubectl would.
func ParseTarget(namespace, text string) (Target, error) {
	kindText, name, _ := strings.Cut(text, "/")
	kindText, _, _ = strings.Cut(strings.ToLower(kindText), ".")
	kind, known := map[string]wiring.Kind{
		"ing": wiring.Ingress, "ingress": wiring.Ingress, "ingresses": wiring.Ingress,
		"httproute": wiring.HTTPRoute, "httproutes": wiring.HTTPRoute,
	}[kindText]
	switch {
	case !known || len(validation.IsDNS1123Subdomain(name)) > 0:
		return Target{}, fmt.Errorf("%q is not a route such as ingress/web or httproute/web", text)
	case len(validation.IsDNS1123Label(namespace)) > 0:
		return Target{}, fmt.Errorf("%q is not the name of a namespace: correct --namespace", namespace)
	}
	return Target{kind, namespace, name}, nil
}

func targetOf(namespace string, ref v1alpha1.TargetRef) Target {
	if ref.Kind == v1alpha1.TargetHTTPRoute {
		return Target{wiring.HTTPRoute, namespace, ref.Name}
	}
	return Target{wiring.Ingress, namespace, ref.Name}
}

func (t Target) String() string { return t.Kind.Name + " " + t.Namespace + "/" + t.Name }

// UnwireCommand opens the target.
func (t Target) UnwireCommand() string {
	return fmt.Sprintf("sealgate unwire --namespace %s %s/%s", t.Namespace, strings.ToLower(t.Kind.Name), t.Name)
}

func (t Target) listedBy(policy *v1alpha1.AuthPolicy) bool {
	return slices.ContainsFunc(policy.Spec.TargetRefs, func(ref v1alpha1.TargetRef) bool { return targetOf(policy.Namespace, ref) == t })
}

// lock names the object that makes the proxy ask about the target, and that
// bears the mark: an Ingress itself, or an HTTPRoute's SecurityPolicy.
func (t Target) lock() (kind wiring.Kind, name string) {
	if t.Kind == wiring.HTTPRoute {
		return wiring.SecurityPolicy, envoygateway.SecurityPolicyName(t.Name)
	}
	return wiring.Ingress, t.Name
}

// lockedBy is the inverse of lock. It is false for a SecurityPolicy that is not Sealgate's.
func lockedBy(lock watch.Object) (Target, bool) {
	if lock.GetKind() == wiring.Ingress.Name {
		return Target{wiring.Ingress, lock.GetNamespace(), lock.GetName()}, true
	}
	route, _, _ := unstructured.NestedString(lock.Object, "metadata", "annotations", routeAnnotation)
	return Target{wiring.HTTPRoute, lock.GetNamespace(), route}, lock.GetName() == envoygateway.SecurityPolicyName(route)
}

const (
	wiredToAnnotation    = "sealgate.io/wired-to"
	wiredToUIDAnnotation = "sealgate.io/wired-to-uid"
	// routeAnnotation names a SecurityPolicy's route, whatever is done to its spec.
	routeAnnotation = "sealgate.io/route"
)

// mark says which policy a target is wired to. An app team can write one, so it
// cannot name a namespace. The UID tells a policy that has dropped the target
// from a new one of the same name, which never listed it.
type mark struct {
	policy wiring.Policy
	uid    types.UID
}

// markOn is zero for a lock that is nil or has none.
func markOn(lock watch.Object) mark {
	if lock == nil {
		return mark{}
	}
	annotations := lock.GetAnnotations()
	return mark{nameOf(lock.GetNamespace(), annotations[wiredToAnnotation]), types.UID(annotations[wiredToUIDAnnotation])}
}

func (m mark) annotations() map[string]string {
	return map[string]string{wiredToAnnotation: m.policy.Name(), wiredToUIDAnnotation: string(m.uid)}
}

package wiring

import (
	"fmt"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

// Target names an Ingress or an HTTPRoute.
type Target struct {
	Kind            Kind
	Namespace, Name string
}

// ParseTarget reads KIND/NAME as kubectl would.
func ParseTarget(namespace, text string) (Target, error) {
	kindText, name, _ := strings.Cut(text, "/")
	kindText, _, _ = strings.Cut(strings.ToLower(kindText), ".")
	kind, known := map[string]Kind{
		"ing": Ingress, "ingress": Ingress, "ingresses": Ingress,
		"httproute": HTTPRoute, "httproutes": HTTPRoute,
	}[kindText]
	switch {
	case !known || len(validation.IsDNS1123Subdomain(name)) > 0:
		return Target{}, fmt.Errorf("%q is not a route such as ingress/web or httproute/web", text)
	case len(validation.IsDNS1123Label(namespace)) > 0:
		return Target{}, fmt.Errorf("%q is not the name of a namespace: correct --namespace", namespace)
	}
	return Target{kind, namespace, name}, nil
}

// TargetOf is what a policy in the namespace refers to.
func TargetOf(namespace string, ref v1alpha1.TargetRef) Target {
	if ref.Kind == v1alpha1.TargetHTTPRoute {
		return Target{HTTPRoute, namespace, ref.Name}
	}
	return Target{Ingress, namespace, ref.Name}
}

func (t Target) String() string { return t.Kind.Name + " " + t.Namespace + "/" + t.Name }

// UnwireCommand opens the target.
func (t Target) UnwireCommand() string {
	return fmt.Sprintf("sealgate unwire --namespace %s %s/%s", t.Namespace, strings.ToLower(t.Kind.Name), t.Name)
}

// ListedBy reports whether the policy's targetRefs name the target.
func (t Target) ListedBy(policy *v1alpha1.AuthPolicy) bool {
	return slices.ContainsFunc(policy.Spec.TargetRefs, func(ref v1alpha1.TargetRef) bool { return TargetOf(policy.Namespace, ref) == t })
}

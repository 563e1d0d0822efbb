package wiring

import (
	"fmt"
	"net/url"
	"strings"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/validation"

	"github.com/sealgate/sealgate/internal/compiled"
)

// Policy names an AuthPolicy. The zero value names none.
type Policy struct{ namespace, name string }

// ParsePolicy reads NAMESPACE/NAME.
func ParsePolicy(text string) (Policy, error) {
	namespace, name, _ := strings.Cut(text, "/")
	if len(validation.IsDNS1123Label(namespace)) > 0 || len(validation.IsDNS1123Subdomain(name)) > 0 {
		return Policy{}, fmt.Errorf("%q is not a policy's NAMESPACE/NAME, such as shop/web", text)
	}
	return Policy{namespace, name}, nil
}

// PolicyOf names an AuthPolicy that the API server or the manifest reader has accepted.
func PolicyOf(policy metav1.Object) Policy { return Policy{policy.GetNamespace(), policy.GetName()} }

// PolicyAt is the policy that follows prefix in the path of a check's URL, or zero.
func PolicyAt(checkURL, prefix string) Policy {
	check, err := url.Parse(checkURL)
	if err != nil || !strings.HasPrefix(check.Path, prefix) {
		return Policy{}
	}
	policy, _ := ParsePolicy(check.Path[len(prefix):])
	return policy
}

// IsZero reports whether p names no policy.
func (p Policy) IsZero() bool { return p == Policy{} }

// Namespace is the policy's namespace.
func (p Policy) Namespace() string { return p.namespace }

// Name is the policy's name within its namespace.
func (p Policy) Name() string { return p.name }

// Ref names the policy among resources of every kind.
func (p Policy) Ref() compiled.Ref {
	return compiled.Ref{Kind: compiled.KindAuthPolicy, Namespace: p.namespace, Name: p.name}
}

func (p Policy) String() string { return p.namespace + "/" + p.name }

package wiring

import (
	"fmt"
	"strings"

	"k8s.io/apimachinery/pkg/util/validation"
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

// Namespace is the policy's namespace.
func (p Policy) Namespace() string { return p.namespace }

// Name is the policy's name within its namespace.
func (p Policy) Name() string { return p.name }

func (p Policy) String() string { return p.namespace + "/" + p.name }

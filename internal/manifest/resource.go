package manifest

import (
	"encoding/json"
	"fmt"

	"go.yaml.in/yaml/v3"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compile"
)

// id names a resource or a Secret.
type id struct{ kind, namespace, name string }

type resource struct {
	id     id
	origin origin
	// addTo is nil if the resource is not valid.
	addTo func(*compile.Resources)
}

func (p *parser) resource(node *yaml.Node, who id, at origin) {
	d := decoder{budget: p.budget, origin: at, secret: who.kind == kindSecret, dropped: map[string]bool{}, unquoted: map[string]bool{}}
	def, written := definitions()[who.kind], secretSchema
	if !d.secret {
		written = def.written
	}
	object := d.object(node, written, "")
	if p.spent() {
		return
	}
	(&unstructured.Unstructured{Object: object}).SetNamespace(who.namespace)
	d.validateMetadata(object)

	r := &resource{id: who, origin: at}
	if d.secret {
		values := d.secretValues(object)
		r.addTo = func(to *compile.Resources) { to.Secrets[who.name] = values }
	} else {
		d.validate(object, def)
	}
	for field := range d.unquoted {
		d.fail(field, "must be text, but reads as a number or as true or false; put it in quotes")
	}
	if !d.secret && len(d.errs) == 0 {
		var err error
		if r.addTo, err = typed(who.kind, object); err != nil {
			d.fail("", err.Error())
		}
	}
	if len(d.errs) > 0 {
		r.addTo = nil
	}
	p.Errors = append(p.Errors, d.errs...)
	p.resources = append(p.resources, r)
}

// typed converts a valid object to its Go type, and returns the way to add it to a set.
func typed(kind string, object map[string]any) (func(*compile.Resources), error) {
	switch kind {
	case "KeyStore":
		return adder(object, func(r *compile.Resources) *[]*v1alpha1.KeyStore { return &r.KeyStores })
	case "DevicePolicy":
		return adder(object, func(r *compile.Resources) *[]*v1alpha1.DevicePolicy { return &r.DevicePolicies })
	case "Realm":
		return adder(object, func(r *compile.Resources) *[]*v1alpha1.Realm { return &r.Realms })
	case "TrustedDomain":
		return adder(object, func(r *compile.Resources) *[]*v1alpha1.TrustedDomain { return &r.TrustedDomains })
	case kindAuthPolicy:
		return adder(object, func(r *compile.Resources) *[]*v1alpha1.AuthPolicy { return &r.AuthPolicies })
	}
	return nil, fmt.Errorf("a %s cannot be read from files", kind)
}

func adder[T any](object map[string]any, list func(*compile.Resources) *[]*T) (func(*compile.Resources), error) {
	data, err := json.Marshal(object)
	if err != nil {
		return nil, err
	}
	value := new(T)
	if err := json.Unmarshal(data, value); err != nil {
		return nil, err
	}
	return func(to *compile.Resources) { *list(to) = append(*list(to), value) }, nil
}

// Package compile turns resources into what is in force. The operator and the
// server's file mode share it. It does no I/O and reads no clock, and it expects
// resources that have passed their schema and carry its defaults.
package compile

import (
	"maps"
	"slices"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

// Catalog is what is in force. The methods that are named after kinds compile
// against it and leave it unchanged; Commit records a result once it is stored.
// It is not safe for concurrent use.
type Catalog struct {
	namespace string
	objects   map[compiled.Ref]compiled.Object
	domains   compiled.Domains
	hosts     holdings
	// waiting resources have problems that another resource's change may cure.
	waiting map[compiled.Ref]bool
	// contending are the waiting policies that want a host which another holds.
	contending map[compiled.Ref]bool
	// behind are the waiting policies that are at their last good version. They may
	// want hosts that are free, and their problems say nothing of the older spec's.
	behind map[compiled.Ref]bool
}

// NewCatalog returns an empty catalog for a Sealgate that runs in namespace.
func NewCatalog(namespace string) *Catalog {
	return &Catalog{
		namespace:  namespace,
		objects:    map[compiled.Ref]compiled.Object{},
		domains:    compiled.Domains{},
		hosts:      newHoldings(),
		waiting:    map[compiled.Ref]bool{},
		contending: map[compiled.Ref]bool{},
		behind:     map[compiled.Ref]bool{},
	}
}

// RefOf returns the Ref of a resource. It may be Ignored.
func (c *Catalog) RefOf(kind compiled.Kind, namespace, name string) compiled.Ref {
	return compiled.RefOf(kind, namespace, name, c.namespace)
}

// Get returns what is in force for ref, or nil.
func (c *Catalog) Get(ref compiled.Ref) compiled.Object { return c.objects[ref] }

// Refs lists what is in force, in order of dependence.
func (c *Catalog) Refs() []compiled.Ref {
	return slices.SortedFunc(maps.Keys(c.objects), compiled.Ref.Compare)
}

// Load records an object that was stored earlier.
func (c *Catalog) Load(object compiled.Object) { c.replace(object.Ref(), object) }

// Commit records a result, and returns the resources to compile again because
// of it. Some of those may not exist.
func (c *Catalog) Commit(result Result) (affected []compiled.Ref) {
	ref := result.Ref
	if ref.Ignored() {
		return nil
	}
	if delete(c.waiting, ref); len(result.Problems) > 0 {
		c.waiting[ref] = true
	}
	if delete(c.contending, ref); contends(result) {
		c.contending[ref] = true
	}
	if delete(c.behind, ref); ref.Kind == compiled.KindAuthPolicy && result.KeptLastGood {
		c.behind[ref] = true
	}
	before := c.objects[ref]
	c.replace(ref, result.Object)
	affected = slices.DeleteFunc(c.dependents(ref.Kind, before, result.Object), func(r compiled.Ref) bool { return r == ref })
	slices.SortFunc(affected, compiled.Ref.Compare)
	return slices.Compact(affected)
}

// Remove is Commit for a resource that is gone.
func (c *Catalog) Remove(ref compiled.Ref) (affected []compiled.Ref) {
	return c.Commit(Result{Ref: ref})
}

func (c *Catalog) replace(ref compiled.Ref, object compiled.Object) {
	switch old := c.objects[ref].(type) {
	case *compiled.TrustedDomain:
		if c.domains[old.Domain] == old {
			delete(c.domains, old.Domain)
		}
	case *compiled.AuthPolicy:
		c.hosts.release(old)
	}
	c.objects[ref] = object
	switch object := object.(type) {
	case nil:
		delete(c.objects, ref)
	case *compiled.TrustedDomain:
		c.domains[object.Domain] = object
	case *compiled.AuthPolicy:
		c.hosts.take(object)
	}
}

// ignored is the result for one of the admin's kinds in another namespace.
func (c *Catalog) ignored(ref compiled.Ref) Result {
	var found problems
	found.add(v1alpha1.ReasonWrongNamespace, "metadata.namespace", "a %s is ignored outside Sealgate's namespace: move it to %s", ref.Kind, c.namespace)
	return Result{Ref: ref, Problems: found}
}

// Package compile turns resources into what is in force. The operator and the
// server's file mode share it. It does no I/O and reads no clock, and it expects
// resources that have passed their schema and carry its defaults.
package compile

import (
	"maps"
	"slices"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/hostname"
)

// Catalog is what is in force. The methods that are named after kinds compile
// against it and leave it unchanged; Commit records a result once it is stored.
// It is not safe for concurrent use.
type Catalog struct {
	namespace string
	objects   map[compiled.Ref]compiled.Object
	domains   compiled.Domains
	holders   map[string]compiled.Ref
	// waiting resources have problems that another resource's change may cure.
	waiting map[compiled.Ref]bool
}

// NewCatalog returns an empty catalog for a Sealgate that runs in namespace.
func NewCatalog(namespace string) *Catalog {
	return &Catalog{
		namespace: namespace,
		objects:   map[compiled.Ref]compiled.Object{},
		domains:   compiled.Domains{},
		holders:   map[string]compiled.Ref{},
		waiting:   map[compiled.Ref]bool{},
	}
}

// RefOf returns the Ref of a resource. It may be Ignored.
func (c *Catalog) RefOf(kind compiled.Kind, namespace, name string) compiled.Ref {
	if kind != compiled.KindAuthPolicy && namespace == c.namespace {
		namespace = ""
	}
	return compiled.Ref{Kind: kind, Namespace: namespace, Name: name}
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
		for _, host := range old.Hosts {
			if c.holders[host] == ref {
				delete(c.holders, host)
			}
		}
	}
	c.objects[ref] = object
	switch object := object.(type) {
	case nil:
		delete(c.objects, ref)
	case *compiled.TrustedDomain:
		c.domains[object.Domain] = object
	case *compiled.AuthPolicy:
		for _, host := range object.Hosts {
			c.holders[host] = ref
		}
	}
}

func (c *Catalog) dependents(kind compiled.Kind, before, after compiled.Object) []compiled.Ref {
	switch kind {
	case compiled.KindKeyStore:
		if (before == nil) != (after == nil) {
			return []compiled.Ref{compiled.RealmRef()}
		}
	case compiled.KindDevicePolicy:
		if !compiled.Equal(before, after) {
			return append(c.policiesNeedingDevices(), compiled.RealmRef())
		}
	case compiled.KindRealm:
		if portalSite(before) != portalSite(after) {
			return c.policiesWhere(func(string) bool { return true })
		}
		var refs []compiled.Ref
		if devicePolicyName(before) != devicePolicyName(after) {
			refs = c.policiesNeedingDevices()
		}
		if !slices.Equal(basicAuthNamespaces(before), basicAuthNamespaces(after)) {
			refs = append(refs, c.policiesWantingPasswords()...)
		}
		return refs
	case compiled.KindTrustedDomain:
		if compiled.Equal(before, after) {
			return nil
		}
		refs := c.policiesWhere(func(host string) bool { return covers(before, host) || covers(after, host) })
		for _, domain := range c.domains {
			refs = append(refs, domain.Ref())
		}
		return slices.AppendSeq(refs, maps.Keys(c.waiting))
	case compiled.KindAuthPolicy:
		if slices.ContainsFunc(heldHosts(before), func(host string) bool { return !slices.Contains(heldHosts(after), host) }) {
			return slices.Collect(maps.Keys(c.waiting))
		}
	}
	return nil
}

func (c *Catalog) policiesWhere(requests func(host string) bool) (refs []compiled.Ref) {
	for ref, object := range c.objects {
		if policy, ok := object.(*compiled.AuthPolicy); ok && slices.ContainsFunc(policy.Requested, requests) {
			refs = append(refs, ref)
		}
	}
	return refs
}

// ignored is the result for one of the admin's kinds in another namespace.
func (c *Catalog) ignored(ref compiled.Ref) Result {
	var found problems
	found.add(v1alpha1.ReasonWrongNamespace, "metadata.namespace", "a %s is ignored outside Sealgate's namespace: move it to %s", ref.Kind, c.namespace)
	return Result{Ref: ref, Problems: found}
}

// site is what policies take from the Realm: a host that they may not hold, and the scheme of their wiring.
type site struct {
	host   string
	secure bool
}

func portalSite(object compiled.Object) site {
	if realm, ok := object.(*compiled.Realm); ok {
		return site{realm.Portal.Host, realm.Secure}
	}
	return site{}
}

func covers(object compiled.Object, host string) bool {
	domain, ok := object.(*compiled.TrustedDomain)
	return ok && hostname.Within(host, domain.Domain)
}

func heldHosts(object compiled.Object) []string {
	if policy, ok := object.(*compiled.AuthPolicy); ok {
		return policy.Hosts
	}
	return nil
}

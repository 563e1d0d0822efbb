package compile

import (
	"maps"
	"slices"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

// Secrets holds the data of Secrets in Sealgate's namespace, by name and key.
type Secrets map[string]map[string][]byte

// Resources is a whole configuration.
type Resources struct {
	KeyStores      []*v1alpha1.KeyStore
	DevicePolicies []*v1alpha1.DevicePolicy
	Realms         []*v1alpha1.Realm
	TrustedDomains []*v1alpha1.TrustedDomain
	AuthPolicies   []*v1alpha1.AuthPolicy
	Secrets        Secrets
}

// Sync makes the catalog reflect resources and nothing else. It returns a result
// for each resource, in order of dependence, and what has changed.
func (c *Catalog) Sync(resources Resources, now time.Time) ([]Result, compiled.Change) {
	compilers := c.compilers(resources, now)
	before := maps.Clone(c.objects)
	for _, ref := range slices.AppendSeq(c.Refs(), maps.Keys(c.waiting)) {
		if compilers[ref] == nil {
			c.Remove(ref)
		}
	}

	refs := slices.SortedFunc(maps.Keys(compilers), compiled.Ref.Compare)
	results := make([]Result, len(refs))
	upToDate := map[compiled.Ref]bool{}
	for again := true; again; {
		again = false
		for i, ref := range refs {
			if upToDate[ref] {
				continue
			}
			results[i], upToDate[ref], again = compilers[ref](), true, true
			for _, affected := range c.Commit(results[i]) {
				delete(upToDate, affected)
			}
		}
	}
	return results, c.changeSince(before)
}

func (c *Catalog) compilers(resources Resources, now time.Time) map[compiled.Ref]func() Result {
	compilers := map[compiled.Ref]func() Result{}
	for _, store := range resources.KeyStores {
		compilers[c.RefOf(compiled.KindKeyStore, store.Namespace, store.Name)] = func() Result { return c.KeyStore(store, now) }
	}
	for _, policy := range resources.DevicePolicies {
		compilers[c.RefOf(compiled.KindDevicePolicy, policy.Namespace, policy.Name)] = func() Result { return c.DevicePolicy(policy, resources.Secrets) }
	}
	for _, realm := range resources.Realms {
		compilers[c.RefOf(compiled.KindRealm, realm.Namespace, realm.Name)] = func() Result { return c.Realm(realm, resources.Secrets, now) }
	}
	for _, domain := range resources.TrustedDomains {
		compilers[c.RefOf(compiled.KindTrustedDomain, domain.Namespace, domain.Name)] = func() Result { return c.TrustedDomain(domain) }
	}
	for _, policy := range resources.AuthPolicies {
		compilers[c.RefOf(compiled.KindAuthPolicy, policy.Namespace, policy.Name)] = func() Result { return c.AuthPolicy(policy) }
	}
	return compilers
}

func (c *Catalog) changeSince(before map[compiled.Ref]compiled.Object) (change compiled.Change) {
	for _, ref := range c.Refs() {
		if before[ref] == nil || !compiled.Equal(before[ref], c.objects[ref]) {
			change.Put = append(change.Put, c.objects[ref])
		}
	}
	for ref := range before {
		if c.objects[ref] == nil {
			change.Delete = append(change.Delete, ref)
		}
	}
	return change
}

package compile

import (
	"maps"
	"slices"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/hostname"
)

// dependents lists the resources that may compile differently now that after has
// replaced before. Either may be nil. Too long a list costs only time, but one
// that is too short leaves something stale in force.
func (c *Catalog) dependents(kind compiled.Kind, before, after compiled.Object) []compiled.Ref {
	switch kind {
	case compiled.KindKeyStore:
		if (before == nil) != (after == nil) {
			return []compiled.Ref{compiled.RealmRef()}
		}
	case compiled.KindDevicePolicy:
		if !compiled.Equal(before, after) {
			return append(c.policiesThatMay(needsDevices), compiled.RealmRef())
		}
	case compiled.KindRealm:
		return c.dependentsOfRealm(before, after)
	case compiled.KindTrustedDomain:
		if !compiled.Equal(before, after) {
			return c.dependentsOfDomain(before, after)
		}
	case compiled.KindAuthPolicy:
		return c.dependentsOfHosts(heldHosts(before), heldHosts(after))
	}
	return nil
}

func (c *Catalog) dependentsOfHosts(before, after []string) (refs []compiled.Ref) {
	if !slices.Equal(before, after) {
		refs = slices.Collect(maps.Keys(c.behind))
	}
	if slices.ContainsFunc(before, func(host string) bool { return !slices.Contains(after, host) }) {
		refs = slices.AppendSeq(refs, maps.Keys(c.contending))
	}
	return refs
}

func (c *Catalog) dependentsOfRealm(before, after compiled.Object) (refs []compiled.Ref) {
	if portalSite(before) != portalSite(after) {
		return c.policiesWhere(func(*compiled.AuthPolicy) bool { return true })
	}
	if devicePolicyName(before) != devicePolicyName(after) {
		refs = c.policiesThatMay(needsDevices)
	}
	if !slices.Equal(basicAuthNamespaces(before), basicAuthNamespaces(after)) {
		refs = append(refs, c.policiesThatMay(func(policy *compiled.AuthPolicy) bool { return policy.BasicAuth })...)
	}
	return refs
}

func (c *Catalog) dependentsOfDomain(before, after compiled.Object) []compiled.Ref {
	refs := slices.Collect(maps.Keys(c.waiting))
	for _, object := range []compiled.Object{before, after} {
		if domain, ok := object.(*compiled.TrustedDomain); ok {
			// Those above it may share a cookie that would reach it.
			for name := range hostname.Domains(domain.Domain) {
				if above := c.domains[name]; above != nil {
					refs = append(refs, above.Ref())
				}
			}
		}
	}
	return append(refs, c.policiesWhere(func(policy *compiled.AuthPolicy) bool { return termsFor(policy, before) != termsFor(policy, after) })...)
}

// terms are all that a policy which has its hosts takes from a TrustedDomain. So
// letting in one more namespace concerns no other's policies.
type terms struct {
	domain  string
	allowed bool
	scope   v1alpha1.CookieScope
}

func termsFor(policy *compiled.AuthPolicy, object compiled.Object) terms {
	domain, ok := object.(*compiled.TrustedDomain)
	if !ok || !slices.ContainsFunc(policy.Requested, func(host string) bool { return hostname.Within(host, domain.Domain) }) {
		return terms{}
	}
	return terms{domain.Domain, domain.Allows(policy.Namespace), domain.CookieScope}
}

func contends(result Result) bool {
	return slices.ContainsFunc(result.Problems, func(p Problem) bool { return p.Reason == v1alpha1.ReasonHostConflict })
}

func (c *Catalog) policiesWhere(matches func(*compiled.AuthPolicy) bool) (refs []compiled.Ref) {
	for ref, object := range c.objects {
		if policy, ok := object.(*compiled.AuthPolicy); ok && matches(policy) {
			refs = append(refs, ref)
		}
	}
	return refs
}

// policiesThatMay adds those that wait, since what they ask for may be in an edit that is not in force.
func (c *Catalog) policiesThatMay(matches func(*compiled.AuthPolicy) bool) []compiled.Ref {
	return c.policiesWhere(func(policy *compiled.AuthPolicy) bool { return c.waiting[policy.Ref()] || matches(policy) })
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

func heldHosts(object compiled.Object) []string {
	if policy, ok := object.(*compiled.AuthPolicy); ok {
		return policy.Hosts
	}
	return nil
}

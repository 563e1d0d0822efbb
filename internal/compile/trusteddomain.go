package compile

import (
	"maps"
	"slices"
	"strings"

	"golang.org/x/net/publicsuffix"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/hostname"
)

// TrustedDomain compiles a domain. The first resource to name a domain keeps it.
func (c *Catalog) TrustedDomain(domain *v1alpha1.TrustedDomain) Result {
	result := Result{Ref: c.RefOf(compiled.KindTrustedDomain, domain.Namespace, domain.Name)}
	if result.Ref.Ignored() {
		return c.ignored(result.Ref)
	}
	next, found := compileDomain(domain)
	if holder := c.domains[next.Domain]; holder != nil && holder.Name != next.Name {
		found.add(v1alpha1.ReasonDomainConflict, "spec.domain", "TrustedDomain %s already covers %s: edit that one instead", holder.Name, next.Domain)
	}
	if len(found) > 0 {
		previous, ok := c.objects[result.Ref].(*compiled.TrustedDomain)
		if !ok {
			result.Problems = found
			return result
		}
		next, result.KeptLastGood = *previous, true
	}
	if nested := c.foreignSubdomain(&next); nested != nil {
		next.CookieScope = v1alpha1.CookieScopeHost
		found.add(v1alpha1.ReasonDomainConflict, "spec.cookieScope",
			"TrustedDomain %s lets other namespaces serve %s, where they could replay a Domain cookie, so each host gets its own: use cookieScope: Host, or allow only the same namespace there",
			nested.Name, nested.Domain)
	}
	result.Object, result.Problems = &next, found
	return result
}

func compileDomain(domain *v1alpha1.TrustedDomain) (compiled.TrustedDomain, problems) {
	var found problems
	spec := domain.Spec
	next := compiled.TrustedDomain{Name: domain.Name, AllowedNamespaces: slices.Clone(spec.AllowedNamespaces), CookieScope: spec.CookieScope}
	var err error
	if next.Domain, err = hostname.Canonical(spec.Domain); err != nil {
		found.invalid("spec.domain", err)
		return next, found
	}
	// A name such as "internal" is its own suffix only because the list does not know it.
	suffix, icann := publicsuffix.PublicSuffix(next.Domain)
	if suffix == next.Domain && (icann || strings.Contains(suffix, ".")) {
		found.add(v1alpha1.ReasonInvalidSpec, "spec.domain", "%s is a public suffix, under which strangers own names: name your own domain", suffix)
	} else if suffix == next.Domain && spec.CookieScope == v1alpha1.CookieScopeDomain {
		found.add(v1alpha1.ReasonInvalidSpec, "spec.cookieScope", "browsers refuse a cookie for all of %s: name a subdomain, or use cookieScope: Host", suffix)
	}
	for i, host := range spec.EagerHosts {
		authority, err := hostname.CanonicalAuthority(host)
		switch field := item("spec.eagerHosts", i); {
		case err != nil:
			found.invalid(field, err)
		case !hostname.Within(authority.Host, next.Domain):
			found.add(v1alpha1.ReasonInvalidSpec, field, "%s is not in %s: list it in its own TrustedDomain", authority.Host, next.Domain)
		case !slices.Contains(next.EagerHosts, authority):
			next.EagerHosts = append(next.EagerHosts, authority)
		}
	}
	return next, found
}

// foreignSubdomain finds a domain whose other namespaces would receive domain's shared cookie.
func (c *Catalog) foreignSubdomain(domain *compiled.TrustedDomain) *compiled.TrustedDomain {
	if domain.CookieScope != v1alpha1.CookieScopeDomain {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(c.domains)) {
		nested := c.domains[name]
		foreign := slices.ContainsFunc(nested.AllowedNamespaces, func(namespace string) bool { return !domain.Allows(namespace) })
		if foreign && nested.Name != domain.Name && hostname.Within(name, domain.Domain) {
			return nested
		}
	}
	return nil
}

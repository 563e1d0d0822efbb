// Package snapshot holds the configuration in force, indexed for lookups.
package snapshot

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/cookie"
	"github.com/sealgate/sealgate/authserver/internal/rules"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/hostname"
)

// Snapshot is never changed once it is published.
type Snapshot struct {
	// Realm is nil until there is one.
	Realm *Realm

	// RealmKey is nil until there is one.
	RealmKey *compiled.RealmKey

	devicePolicies map[string]devicePolicy
	keyStores      map[string]*KeyStore
	domains        compiled.Domains
	// policies is keyed by "namespace/name".
	policies map[string]*Policy
	// hosts and wildcards map to nil where two policies claim the name.
	hosts, wildcards map[string]*Policy
	// sharedGroups is by domain, for those whose hosts share a cookie.
	sharedGroups map[string]func() *rules.NamedGroups
}

// Policy is an AuthPolicy, ready for use.
type Policy struct {
	*compiled.AuthPolicy
	// ID is "namespace/name".
	ID     string
	Judge  *rules.List
	groups func() *rules.NamedGroups
}

func newPolicy(policy *compiled.AuthPolicy) *Policy {
	judge := rules.New(policy.Rules, policy.CaseInsensitivePaths)
	groups := sync.OnceValue(func() *rules.NamedGroups { return rules.GroupsNamedBy(judge) })
	return &Policy{AuthPolicy: policy, ID: policyID(policy.Ref()), Judge: judge, groups: groups}
}

func policyID(ref compiled.Ref) string { return ref.Namespace + "/" + ref.Name }

// Site is a protected host.
type Site struct {
	Policy *Policy
	Scope  cookie.Scope
	// Groups returns what is named by the policies that see this host's cookie.
	Groups func() *rules.NamedGroups
}

// Site returns the policy of a canonical host. It checks the TrustedDomain
// again, because a wildcard can reach into a domain that is someone else's, and
// because the operator takes a moment to recompile policies.
func (s *Snapshot) Site(host string) (Site, bool) {
	policy, domain := s.holder(host), s.domains.Governing(host)
	if s.Realm == nil || host == s.Realm.Portal.Host || policy == nil || domain == nil || !domain.Allows(policy.Namespace) {
		return Site{}, false
	}
	if domain.CookieScope == v1alpha1.CookieScopeDomain {
		return Site{policy, cookie.Scope{Name: domain.Domain, Subdomains: true}, s.sharedGroups[domain.Domain]}, true
	}
	return Site{policy, cookie.Scope{Name: host}, policy.groups}, true
}

func (s *Snapshot) holder(host string) *Policy {
	if policy, held := s.hosts[host]; held {
		return policy
	}
	_, parent, _ := strings.Cut(host, ".")
	for domain := range hostname.Domains(parent) {
		if policy, held := s.wildcards[domain]; held {
			return policy
		}
	}
	return nil
}

// HasPolicy reports whether "namespace/name" exists.
func (s *Snapshot) HasPolicy(id string) bool { return s.policies[id] != nil }

// PolicyCount is the number of policies.
func (s *Snapshot) PolicyCount() int { return len(s.policies) }

// Policies lists every policy in order.
func (s *Snapshot) Policies() []*Policy {
	return slices.SortedFunc(maps.Values(s.policies), func(a, b *Policy) int { return cmp.Compare(a.ID, b.ID) })
}

// EagerHosts lists the protected hosts to visit after a sign-in, in a stable order.
func (s *Snapshot) EagerHosts() (hosts []hostname.Authority) {
	for _, name := range slices.Sorted(maps.Keys(s.domains)) {
		for _, host := range s.domains[name].EagerHosts {
			host.Port = cmp.Or(host.Port, s.Realm.Portal.Port)
			if _, protected := s.Site(host.Host); protected && !slices.Contains(hosts, host) {
				hosts = append(hosts, host)
			}
		}
	}
	return hosts
}

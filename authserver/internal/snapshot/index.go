package snapshot

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/rules"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/hostname"
)

// claims lists the policies that name each host or wildcard. There can be two,
// since their Secrets arrive one by one.
type claims map[string][]*Policy

// replace takes nil for a policy that comes or goes, and returns the hosts of both.
func (c claims) replace(old, policy *Policy) (hosts []string) {
	if old != nil {
		for _, host := range old.Hosts {
			if c[host] = slices.DeleteFunc(c[host], func(p *Policy) bool { return p == old }); len(c[host]) == 0 {
				delete(c, host)
			}
		}
		hosts = append(hosts, old.Hosts...)
	}
	if policy != nil {
		for _, host := range policy.Hosts {
			c[host] = append(c[host], policy)
		}
		hosts = append(hosts, policy.Hosts...)
	}
	return hosts
}

// The methods below change a snapshot that is not published yet. Its maps are
// still those of the one before, so each is copied before it is written to. A
// copy is a block of memory, and keeps a lookup to one plain map.

// indexPolicies takes policies by ID, with nil for one that is gone. It returns
// the hosts that they had or have.
func (s *Snapshot) indexPolicies(changed map[string]*Policy, claimed claims) (hosts []string) {
	s.policies, s.hosts, s.wildcards = maps.Clone(s.policies), maps.Clone(s.hosts), maps.Clone(s.wildcards)
	for id, policy := range changed {
		hosts = append(hosts, claimed.replace(s.policies[id], policy)...)
		if s.policies[id] = policy; policy == nil {
			delete(s.policies, id)
		}
	}
	for _, host := range hosts {
		index := s.hosts
		name, wild := strings.CutPrefix(host, hostname.Wildcard)
		if wild {
			index = s.wildcards
		}
		switch claimants := claimed[host]; len(claimants) {
		case 0:
			delete(index, name)
		case 1:
			index[name] = claimants[0]
		default:
			index[name] = nil
		}
	}
	return hosts
}

func (s *Snapshot) indexDomains(domains map[string]*compiled.TrustedDomain) {
	s.domains = make(compiled.Domains, len(domains))
	for _, domain := range domains {
		if _, contested := s.domains[domain.Domain]; contested {
			// It allows no namespace.
			domain = &compiled.TrustedDomain{Domain: domain.Domain}
		}
		s.domains[domain.Domain] = domain
	}
}

// indexSharedGroups keeps a domain's entry unless one of the changed hosts sees its cookie.
func (s *Snapshot) indexSharedGroups(changedHosts []string) {
	before := s.sharedGroups
	s.sharedGroups = map[string]func() *rules.NamedGroups{}
	for name, domain := range s.domains {
		switch {
		case domain.CookieScope != v1alpha1.CookieScopeDomain:
		case before[name] != nil && !reach(changedHosts, name):
			s.sharedGroups[name] = before[name]
		default:
			s.sharedGroups[name] = s.groupsWithin(name)
		}
	}
}

func (s *Snapshot) groupsWithin(domain string) func() *rules.NamedGroups {
	var lists []*rules.List
	for _, policy := range s.policies {
		if reach(policy.Hosts, domain) {
			lists = append(lists, policy.Judge)
		}
	}
	return sync.OnceValue(func() *rules.NamedGroups { return rules.GroupsNamedBy(lists...) })
}

// reach reports whether any of hosts, which may be wildcards, is sent a domain's cookie.
func reach(hosts []string, domain string) bool {
	return slices.ContainsFunc(hosts, func(host string) bool { return hostname.Within(host, domain) || hostname.Matches(host, domain) })
}

package compile

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/hostname"
)

// holdings says which policy holds each host or wildcard.
type holdings struct {
	holder map[string]compiled.Ref
	// covered lists, for each domain, the held names that its wildcard would cover.
	covered map[string]map[string]bool
}

func newHoldings() holdings {
	return holdings{holder: map[string]compiled.Ref{}, covered: map[string]map[string]bool{}}
}

func (h holdings) take(policy *compiled.AuthPolicy) {
	for _, host := range policy.Hosts {
		h.holder[host] = policy.Ref()
		for domain := range domainsAbove(host) {
			if h.covered[domain] == nil {
				h.covered[domain] = map[string]bool{}
			}
			h.covered[domain][host] = true
		}
	}
}

func (h holdings) release(policy *compiled.AuthPolicy) {
	for _, host := range policy.Hosts {
		if h.holder[host] != policy.Ref() {
			continue
		}
		delete(h.holder, host)
		for domain := range domainsAbove(host) {
			if delete(h.covered[domain], host); len(h.covered[domain]) == 0 {
				delete(h.covered, domain)
			}
		}
	}
}

func domainsAbove(host string) iter.Seq[string] {
	_, parent, _ := strings.Cut(host, ".")
	return hostname.Domains(parent)
}

// granted returns those of a policy's requested hosts that it may hold.
func (c *Catalog) granted(policy *compiled.AuthPolicy) []string {
	return slices.DeleteFunc(slices.Clone(policy.Requested), func(host string) bool {
		reason, _ := c.refusal(policy.Ref(), host)
		return reason != ""
	})
}

// refusal says why claimant may not hold host, which may be a wildcard. The
// reason is empty if it may.
func (c *Catalog) refusal(claimant compiled.Ref, host string) (reason v1alpha1.Reason, message string) {
	domain := c.domains.Governing(host)
	switch realm := c.realm(); {
	case realm != nil && host == realm.Portal.Host:
		return v1alpha1.ReasonHostReserved, host + " is the portal's host: choose another"
	case domain == nil:
		return v1alpha1.ReasonHostNotTrusted, fmt.Sprintf(
			"%s is in no TrustedDomain: ask the admin for one that allows namespace %s", host, claimant.Namespace)
	case !domain.Allows(claimant.Namespace):
		return v1alpha1.ReasonHostNotTrusted, fmt.Sprintf(
			"%s is in TrustedDomain %s: ask the admin to add %s to its allowedNamespaces", host, domain.Name, claimant.Namespace)
	}
	if held := c.rival(claimant, host, domain); held != "" {
		return v1alpha1.ReasonHostConflict, fmt.Sprintf(
			"%s conflicts with %s, which %s holds: remove it from one of them", host, held, c.hosts.holder[held])
	}
	return "", ""
}

// rival returns a held host or wildcard that stands in the way of a claim, or "".
// Within a namespace, wildcards may overlap and the most specific name wins.
func (c *Catalog) rival(claimant compiled.Ref, host string, domain *compiled.TrustedDomain) string {
	if holder, held := c.hosts.holder[host]; held {
		if holder == claimant {
			return ""
		}
		return host
	}
	for above := range domainsAbove(host) {
		// A wildcard does not reach into a domain that its namespace may not use.
		holder, held := c.hosts.holder[hostname.Wildcard+above]
		if held && holder.Namespace != claimant.Namespace && domain.Allows(holder.Namespace) {
			return hostname.Wildcard + above
		}
	}
	first := ""
	if below, wild := strings.CutPrefix(host, hostname.Wildcard); wild {
		for held := range c.hosts.covered[below] {
			if c.hosts.holder[held].Namespace == claimant.Namespace || first != "" && first < held {
				continue
			}
			// As above, so that it does not matter which of the two came first.
			if inner := c.domains.Governing(held); inner != nil && inner.Allows(claimant.Namespace) {
				first = held
			}
		}
	}
	return first
}

package doctor

import (
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/routes"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/hostname"
)

// policyReach looks for policies that protect less than they seem to.
func (e examination) policyReach() (findings []Finding) {
	for _, policy := range e.policies {
		name := wiring.PolicyOf(policy)
		if inForce := e.compiledPolicy(name); inForce != nil && inForce.Observe {
			findings = append(findings, note("AuthPolicy %s has mode Observe, so it refuses nobody", name).fix("remove spec.mode once the log shows that the rules are right"))
		}
		for _, ref := range policy.Spec.TargetRefs {
			target := wiring.TargetOf(policy.Namespace, ref)
			if e.objects.Get(target.Kind, target.Namespace, target.Name) == nil && !reportsOpen(policy, target) {
				findings = append(findings, problem("AuthPolicy %s lists %s, which does not exist", name, target).fix("create it, or correct spec.targetRefs"))
			}
		}
		if unserved := slices.DeleteFunc(listedHosts(policy), e.isServed); len(unserved) > 0 {
			findings = append(findings, note("AuthPolicy %s lists %s, which no Ingress or HTTPRoute serves, so its proxy was not checked", name, strings.Join(unserved, ", ")).
				fix(`correct the host, or if another proxy serves it, compare that one's settings with "sealgate proxy-config"`))
		}
	}
	return findings
}

func (e examination) isServed(host string) bool {
	return slices.ContainsFunc(e.routes, func(route *routes.Route) bool {
		return slices.ContainsFunc(route.Hosts, func(served string) bool { return overlap(served, host) }) && len(appHosts(route)) > 0
	})
}

// reportsOpen is true if the policy's Ready condition already says that the target is not protected, and why.
func reportsOpen(policy *v1alpha1.AuthPolicy, target wiring.Target) bool {
	return policy.Status.ObservedGeneration == policy.Generation && slices.ContainsFunc(policy.Status.Targets, func(t v1alpha1.TargetStatus) bool {
		return string(t.Kind) == target.Kind.Name && t.Name == target.Name && !t.Protected
	})
}

// compiledPolicy is nil if none is in force.
func (c *Cluster) compiledPolicy(name wiring.Policy) *compiled.AuthPolicy {
	policy, _ := c.inForce[name.Ref()].(*compiled.AuthPolicy)
	return policy
}

func (c *Cluster) heldHosts(name wiring.Policy) []string {
	if policy := c.compiledPolicy(name); policy != nil {
		return policy.Hosts
	}
	return nil
}

// claimant is a policy that expects a route to be checked on a host: one that holds the
// host, or else one beside the route that asks for it. It is nil if there is none.
func (c *Cluster) claimant(route *routes.Route, host string) *v1alpha1.AuthPolicy {
	overlaps := func(claimed string) bool { return overlap(claimed, host) }
	for _, claims := range []func(*v1alpha1.AuthPolicy) bool{
		func(p *v1alpha1.AuthPolicy) bool { return slices.Contains(c.heldHosts(wiring.PolicyOf(p)), host) },
		func(p *v1alpha1.AuthPolicy) bool {
			return slices.ContainsFunc(c.heldHosts(wiring.PolicyOf(p)), overlaps)
		},
		func(p *v1alpha1.AuthPolicy) bool {
			return p.Namespace == route.Namespace && slices.ContainsFunc(listedHosts(p), overlaps)
		},
	} {
		if policy := first(c.policies, claims); policy != nil {
			return policy
		}
	}
	return nil
}

// listedHosts are spec.hosts in canonical form. The policy's condition reports those that have none.
func listedHosts(policy *v1alpha1.AuthPolicy) (hosts []string) {
	for _, written := range policy.Spec.Hosts {
		if host, err := hostname.CanonicalPattern(written); err == nil {
			hosts = append(hosts, host)
		}
	}
	return hosts
}

func covers(patterns []string, host string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool { return hostname.Matches(pattern, host) })
}

func overlap(a, b string) bool { return hostname.Matches(a, b) || hostname.Matches(b, a) }

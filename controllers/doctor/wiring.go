package doctor

import (
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/ingressnginx"
	"github.com/sealgate/sealgate/controllers/wiring/routes"
	"github.com/sealgate/sealgate/internal/surface"
)

// acmePrefix is where cert-manager's own routes answer challenges, unchecked.
const acmePrefix = "/.well-known/acme-challenge"

// suspect is a route, with what is and what should be in front of it.
type suspect struct {
	*routes.Route
	guard
	// lister is the policy whose target it is, or nil.
	lister *v1alpha1.AuthPolicy
}

// wiring judges every route that a policy lists, that serves a policy's host, or that asks Sealgate.
func (e examination) wiring() (findings []Finding) {
	for _, route := range e.routes {
		s := suspect{Route: route, guard: e.guardOf(route)}
		for _, policy := range e.policies {
			if route.ListedBy(policy) && (s.lister == nil || wiring.PolicyOf(policy) == s.policy) {
				s.lister = policy
			}
		}
		switch {
		case s.lister != nil && reportsOpen(s.lister, route.Target):
		case s.lister != nil && !s.asks:
			findings = append(findings, e.unwiredTarget(s))
		case s.asks:
			findings = append(findings, e.wiredRoute(s)...)
		default:
			findings = append(findings, e.unlistedRoute(s)...)
		}
	}
	return findings
}

func (e examination) unwiredTarget(s suspect) Finding {
	if s.flaw != nil {
		return flawed(s)
	}
	if s.Obstacle != nil {
		return problem("%s may be open: AuthPolicy %s lists it, but it cannot be wired", s.Target, s.lister.Name).fix("%s", s.Obstacle.Message)
	}
	return problem("%s is open: AuthPolicy %s lists it, but it has not been wired", s.Target, s.lister.Name).fix("%s", e.askTheOperator())
}

func flawed(s suspect) Finding {
	return problem("%s is not wired as it should be", s.Target).fix("%s", s.flaw.Message)
}

func (e examination) wiredRoute(s suspect) (findings []Finding) {
	if s.flaw != nil {
		findings = append(findings, flawed(s))
	}
	asked := e.resource(s.policy.Ref())
	switch {
	case s.lister != nil && !s.policy.IsZero() && s.policy != wiring.PolicyOf(s.lister):
		return append(findings, problem("%s asks AuthPolicy %s, and has not been wired to %s, which lists it", s.Target, s.policy, s.lister.Name).fix("%s", e.askTheOperator()))
	case !s.policy.IsZero() && asked == nil:
		return append(findings, problem("%s asks AuthPolicy %s, which does not exist", s.Target, s.policy).fix("%s", e.strandedFix(s)))
	}
	var denied, stuck []string
	for _, host := range appHosts(s.Route) {
		switch held := e.heldHosts(s.policy); {
		case s.policy.IsZero() && e.claimant(s.Route, host) == nil:
			findings = append(findings, problem("%s denies every request for %s, which no AuthPolicy holds", s.Target, host).fix("add the host to a policy's spec.hosts"))
		case !s.policy.IsZero() && !slices.ContainsFunc(held, func(h string) bool { return overlap(h, host) }):
			denied = append(denied, host)
		case !e.hasAgent(s.Route, host) && !e.hasAgents(s.Route, held, host):
			stuck = append(stuck, host)
		}
	}
	// Otherwise the policy's own finding is the cause.
	if len(denied) > 0 && asked.claimsReady() && e.compiledPolicy(s.policy) != nil {
		finding := problem("%s denies every request for %s, which AuthPolicy %s has not been granted", s.Target, strings.Join(denied, ", "), s.policy)
		findings = append(findings, finding.fix("%s", e.operatorOr(s, "add the route to the policy's targetRefs, or the host to its spec.hosts")))
	}
	if len(stuck) > 0 {
		finding := problem("%s has no working %s route on %s, so nobody can sign in there", s.Target, surface.AgentPrefix, strings.Join(stuck, ", "))
		findings = append(findings, finding.fix("%s", e.agentFix(s, stuck[0])))
	}
	return findings
}

// hasAgents is for a route whose wildcard is wider than the policy's hosts: only those need an agent.
func (e examination) hasAgents(app *routes.Route, held []string, wildcard string) bool {
	return len(held) > 0 && !covers(held, wildcard) &&
		!slices.ContainsFunc(held, func(host string) bool { return overlap(wildcard, host) && !e.hasAgent(app, host) })
}

// unlistedRoute does not ask Sealgate, which matters only on a host that a policy claims.
func (e examination) unlistedRoute(s suspect) []Finding {
	if s.ServesPortal(e.Service) || s.Proxy == v1alpha1.ProxyIngressNginx && ingressnginx.IsCanary(s.Ingress.Annotations) {
		return nil
	}
	hosts := appHosts(s.Route)
	i := slices.IndexFunc(hosts, func(host string) bool { return e.claimant(s.Route, host) != nil })
	if i < 0 {
		return nil
	}
	host, policy := hosts[i], wiring.PolicyOf(e.claimant(s.Route, hosts[i]))
	switch {
	case s.flaw != nil:
		return []Finding{flawed(s)}
	case s.opaque != "":
		return []Finding{note("%s serves %s of AuthPolicy %s through %s, so it was not checked", s.Target, host, policy, s.opaque).
			fix("open the app in a private window, and see that you are sent to sign in")}
	case policy.Namespace() != s.Namespace:
		return []Finding{problem("%s is open: it serves %s of AuthPolicy %s from another namespace, and is not wired", s.Target, host, policy).
			fix("take the host out of the route, or move the route to namespace %s and add it to the policy's targetRefs", policy.Namespace())}
	}
	return []Finding{problem("%s is open: it serves %s of AuthPolicy %s, but is not wired", s.Target, host, policy).
		fix("add {kind: %s, name: %s} to the policy's targetRefs, or wire it yourself with: %s", s.Kind.Name, s.Name, e.printCommand(s.Route, policy))}
}

// appHosts are those on which a route leads somewhere that should be checked.
func appHosts(route *routes.Route) (hosts []string) {
	for _, path := range route.Paths() {
		if !isAgent(path.Match) && !strings.HasPrefix(path.Match, acmePrefix) {
			hosts = append(hosts, path.Hosts...)
		}
	}
	slices.Sort(hosts)
	return slices.Compact(hosts)
}

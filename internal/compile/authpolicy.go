package compile

import (
	"maps"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/condition"
	"github.com/sealgate/sealgate/internal/hostname"
)

// maxPolicySize keeps a policy within the size limit of its Secret.
const maxPolicySize = 512 << 10

const (
	hostsField   = "spec.hosts"
	targetsField = "spec.targetRefs"
)

// AuthPolicy is AuthPolicyWithTargets where there is no cluster, and so no target.
func (c *Catalog) AuthPolicy(policy *v1alpha1.AuthPolicy) Result {
	result := c.AuthPolicyWithTargets(policy, nil)
	if len(policy.Spec.TargetRefs) > 0 {
		(*problems)(&result.Problems).add(v1alpha1.ReasonWiringOff, targetsField,
			`only the operator can wire a route, so these are not protected: list spec.hosts instead, and configure the proxy with "sealgate proxy-config"`)
	}
	return result
}

// AuthPolicyWithTargets compiles a policy and settles its hosts. An edit that is invalid,
// or that lists a new host which is refused, leaves the last good version in force.
// With no such version, an invalid policy holds its hosts and denies everything.
// Whichever version is in force loses any host to which it has lost the right.
func (c *Catalog) AuthPolicyWithTargets(policy *v1alpha1.AuthPolicy, targets TargetHosts) Result {
	result := Result{Ref: c.RefOf(compiled.KindAuthPolicy, policy.Namespace, policy.Name)}
	previous, _ := c.objects[result.Ref].(*compiled.AuthPolicy)
	fields, found, ofTargets := requestedHosts(&policy.Spec, targets)
	next := compilePolicy(policy, slices.Sorted(maps.Keys(fields)), targets.complete(policy), &found)
	broken := len(found) > 0
	found = append(found, ofTargets...)
	if broken {
		next = compiled.AuthPolicy{Namespace: next.Namespace, Name: next.Name, Requested: next.Requested}
	}
	for _, host := range next.Requested {
		if reason, message := c.refusal(result.Ref, host); reason != "" {
			found.add(reason, fields[host], "%s", message)
			// A route's refused host must not hold back later edits of the rules.
			broken = broken || strings.HasPrefix(fields[host], hostsField) && previous != nil && !slices.Contains(previous.Requested, host)
		}
	}
	if broken && previous != nil && len(previous.Rules) > 0 && len(c.granted(previous)) > 0 {
		next, result.KeptLastGood = *previous, true
		next.BasicAuth = next.BasicAuth && policy.Spec.BasicAuth
		// A mistake elsewhere in the edit must not leave the app open.
		next.Observe = next.Observe && policy.Spec.Mode == v1alpha1.PolicyObserve
	}
	next.Hosts = c.granted(&next)
	if c.realm() == nil {
		found.add(v1alpha1.ReasonRealmNotFound, "spec", "no Realm is in force, so every request is denied: ask the admin to create Realm default in namespace %s", c.namespace)
	}
	c.checkRecognition(policy.Spec.Rules, &found)
	c.checkDeviceTypes(&policy.Spec, &found)
	c.checkBasicAuth(policy, next.Hosts, &found)
	checkOrder(policy.Spec.Rules, &found)
	result.Object, result.Problems = &next, found
	return result
}

// compilePolicy is told whether hosts are all that the policy asks for.
func compilePolicy(policy *v1alpha1.AuthPolicy, hosts []string, allHosts bool, found *problems) compiled.AuthPolicy {
	spec := policy.Spec.DeepCopy()
	next := compiled.AuthPolicy{
		Namespace:            policy.Namespace,
		Name:                 policy.Name,
		Requested:            hosts,
		Rules:                spec.Rules,
		DevicePolicy:         spec.DevicePolicy,
		CaseInsensitivePaths: spec.CaseInsensitivePaths,
		AllowCORSPreflight:   spec.AllowCORSPreflight,
		Observe:              spec.Mode == v1alpha1.PolicyObserve,
		Assertion:            spec.Assertion,
		App:                  spec.App,
		BasicAuth:            spec.BasicAuth,
	}
	for i := range next.Rules {
		canonicaliseRule(&next.Rules[i], item("spec.rules", i), found)
	}
	// The URL may be on the host of a target that is yet to be seen.
	if next.App.URL = canonicalAppURL(spec.App.URL, hosts); next.App.URL == "" && spec.App.URL != "" && allHosts {
		found.add(v1alpha1.ReasonInvalidSpec, "spec.app.url", "%q is not a URL on one of the policy's hosts: correct it, or leave it out", spec.App.URL)
	}
	if compiled.Size(&next) > maxPolicySize {
		found.add(v1alpha1.ReasonInvalidSpec, "spec.rules", "the rules exceed %d KiB: name groups instead of users", maxPolicySize>>10)
	}
	return next
}

func canonicaliseRule(rule *v1alpha1.Rule, field string, found *problems) {
	for i, path := range rule.Paths {
		rule.Paths[i] = v1alpha1.PathMatch{
			Prefix: v1alpha1.Path(norm.NFC.String(string(path.Prefix))),
			Exact:  v1alpha1.Path(norm.NFC.String(string(path.Exact))),
		}
	}
	checkCondition(rule, field+".when", found)
	if rule.Allow == nil {
		return
	}
	for i, written := range rule.Allow.EmailDomains {
		var err error
		if rule.Allow.EmailDomains[i], err = hostname.Canonical(written); err != nil {
			found.invalid(item(field+".allow.emailDomains", i), err)
		}
	}
}

func checkCondition(rule *v1alpha1.Rule, field string, found *problems) {
	if rule.When == "" {
		return
	}
	if when, err := condition.Compile(rule.When); err != nil {
		found.invalid(field, err)
	} else if rule.Public && when.ReadsCaller() {
		found.add(v1alpha1.ReasonInvalidSpec, field, "a public rule asks nobody who they are, so it cannot read user or device: use allow instead")
	}
}

// canonicalAppURL is empty unless the URL is on one of the hosts.
func canonicalAppURL(written string, hosts []string) string {
	if parsed, err := url.Parse(written); err == nil {
		authority, err := hostname.CanonicalAuthority(parsed.Host)
		if err == nil && slices.ContainsFunc(hosts, func(host string) bool { return hostname.Matches(host, authority.Host) }) {
			parsed.Host = authority.String()
			return parsed.String()
		}
	}
	return ""
}

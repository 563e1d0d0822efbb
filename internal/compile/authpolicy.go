package compile

import (
	"net/url"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/hostname"
)

// maxPolicySize keeps a policy within the size limit of its Secret.
const maxPolicySize = 512 << 10

// AuthPolicy compiles a policy and settles its hosts. An edit that is invalid,
// or that adds a host which is refused, leaves the last good version in force.
// With no such version, an invalid policy holds its hosts and denies everything.
// Whichever version is in force loses any host to which it has lost the right.
func (c *Catalog) AuthPolicy(policy *v1alpha1.AuthPolicy) Result {
	result := Result{Ref: c.RefOf(compiled.KindAuthPolicy, policy.Namespace, policy.Name)}
	previous, _ := c.objects[result.Ref].(*compiled.AuthPolicy)
	next, fields, found := compilePolicy(policy)
	broken := len(found) > 0
	if broken {
		next = compiled.AuthPolicy{Namespace: next.Namespace, Name: next.Name, Requested: next.Requested}
	}
	for _, host := range next.Requested {
		if reason, message := c.refusal(result.Ref, host); reason != "" {
			found.add(reason, fields[host], "%s", message)
			broken = broken || previous != nil && !slices.Contains(previous.Requested, host)
		}
	}
	if broken && previous != nil && len(previous.Rules) > 0 && len(c.granted(previous)) > 0 {
		next, result.KeptLastGood = *previous, true
	}
	next.Hosts = c.granted(&next)
	if c.realm() == nil {
		found.add(v1alpha1.ReasonRealmNotFound, "spec", "no Realm is in force, so every request is denied: ask the admin to create Realm default in namespace %s", c.namespace)
	}
	c.checkRecognition(policy.Spec.Rules, &found)
	result.Object, result.Problems = &next, found
	return result
}

// CheckAuthPolicy returns those of a policy's problems that depend on no other resource.
func CheckAuthPolicy(policy *v1alpha1.AuthPolicy) []Problem {
	_, _, found := compilePolicy(policy)
	return found
}

// compilePolicy also returns the field that asked for each host.
func compilePolicy(policy *v1alpha1.AuthPolicy) (next compiled.AuthPolicy, fields map[string]string, found problems) {
	spec := policy.Spec.DeepCopy()
	next = compiled.AuthPolicy{
		Namespace:            policy.Namespace,
		Name:                 policy.Name,
		Rules:                spec.Rules,
		CaseInsensitivePaths: spec.CaseInsensitivePaths,
		AllowCORSPreflight:   spec.AllowCORSPreflight,
		App:                  spec.App,
	}
	fields = map[string]string{}
	for i, written := range spec.Hosts {
		host, err := hostname.CanonicalPattern(written)
		if err != nil {
			found.invalid(item("spec.hosts", i), err)
		} else if fields[host] == "" {
			fields[host], next.Requested = item("spec.hosts", i), append(next.Requested, host)
		}
	}
	slices.Sort(next.Requested)
	for i := range next.Rules {
		canonicaliseRule(&next.Rules[i], item("spec.rules", i), &found)
	}
	if next.App.URL != "" {
		next.App.URL = canonicalAppURL(next.App.URL, next.Requested, &found)
	}
	if compiled.Size(&next) > maxPolicySize {
		found.add(v1alpha1.ReasonInvalidSpec, "spec.rules", "the rules exceed %d KiB: name groups instead of users", maxPolicySize>>10)
	}
	return next, fields, found
}

func canonicaliseRule(rule *v1alpha1.Rule, field string, found *problems) {
	for i, path := range rule.Paths {
		rule.Paths[i] = v1alpha1.PathMatch{
			Prefix: v1alpha1.Path(norm.NFC.String(string(path.Prefix))),
			Exact:  v1alpha1.Path(norm.NFC.String(string(path.Exact))),
		}
	}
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

func canonicalAppURL(written string, hosts []string, found *problems) string {
	if parsed, err := url.Parse(written); err == nil {
		authority, err := hostname.CanonicalAuthority(parsed.Host)
		if err == nil && slices.ContainsFunc(hosts, func(host string) bool { return hostname.Matches(host, authority.Host) }) {
			parsed.Host = authority.String()
			return parsed.String()
		}
	}
	found.add(v1alpha1.ReasonInvalidSpec, "spec.app.url", "%q is not a URL on one of the policy's hosts: correct it, or leave it out", written)
	return ""
}

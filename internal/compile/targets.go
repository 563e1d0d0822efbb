package compile

import (
	"slices"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/hostname"
)

// TargetHosts lists the hosts of each of a policy's targetRefs, as far as they are known.
type TargetHosts [][]string

// complete reports whether every one of the policy's targets has given its hosts.
func (t TargetHosts) complete(policy *v1alpha1.AuthPolicy) bool {
	return len(t) == len(policy.Spec.TargetRefs) && !slices.ContainsFunc(t, func(hosts []string) bool { return len(hosts) == 0 })
}

// requestedHosts maps each host, in canonical form, to the first field that asks
// for it. A bad host in a route is that route's loss: it does not break the policy.
func requestedHosts(spec *v1alpha1.AuthPolicySpec, targets TargetHosts) (fields map[string]string, ofSpec, ofTargets problems) {
	fields = map[string]string{}
	request := func(written, field string, found *problems) {
		if host, err := hostname.CanonicalPattern(written); err != nil {
			found.invalid(field, err)
		} else if fields[host] == "" {
			fields[host] = field
		}
	}
	for i, written := range spec.Hosts {
		request(written, item(hostsField, i), &ofSpec)
	}
	for i, hosts := range targets {
		for _, written := range hosts {
			request(written, item(targetsField, i), &ofTargets)
		}
	}
	return fields, ofSpec, ofTargets
}

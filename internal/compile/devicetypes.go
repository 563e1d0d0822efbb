package compile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/module"
)

// maxDevicePolicySize keeps a policy within the size limit of its Secret.
const maxDevicePolicySize = 960 << 10

// DevicePolicySecrets names the Secrets that compiling policy may read: those of
// its spec, and those of the last good one.
func (c *Catalog) DevicePolicySecrets(policy *v1alpha1.DevicePolicy) []string {
	_, found := module.Build(policy.Name, policy.Spec.DeviceTypes, nil)
	names := found.Wanted
	if previous := c.devicePolicy(policy.Name); previous != nil {
		_, found = module.Build(policy.Name, previous.DeviceTypes, nil)
		names = append(names, found.Wanted...)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// withDeviceTypes returns policy with a spec's device types and today's credentials.
func withDeviceTypes(policy compiled.DevicePolicy, spec *v1alpha1.DeviceTypes, secrets Secrets) (*compiled.DevicePolicy, problems) {
	available := compiled.Secrets{}
	for name, data := range secrets {
		available[name] = nil
		for key, value := range data {
			available.Put(name, key, value)
		}
	}
	_, built := module.Build(policy.Name, spec, available)
	var found problems
	for _, problem := range built.Problems {
		found = append(found, Problem(problem))
	}
	policy.DeviceTypes, policy.Secrets = spec, built.Used
	if compiled.Size(&policy) > maxDevicePolicySize {
		// Keeping the last version would keep credentials that have since been withdrawn.
		policy.Secrets = nil
		found.add(v1alpha1.ReasonInvalidSecret, "spec.deviceTypes", "with its credentials and tables the policy exceeds %d KiB, so none of them is accepted: move some types to another DevicePolicy", maxDevicePolicySize>>10)
	}
	return &policy, found
}

// restrictsBrowsers goes by what was last known of a policy that is missing.
func (c *Catalog) restrictsBrowsers(name string) bool {
	policy := c.devicePolicy(name)
	if policy == nil {
		return name != "" && c.realm() != nil && c.realm().BrowsersRestricted
	}
	isBrowser := func(written v1alpha1.DeviceType) bool { return written.Name == v1alpha1.DeviceTypeBrowser }
	return policy.DeviceTypes != nil && slices.ContainsFunc(policy.DeviceTypes.Types, isBrowser)
}

// checkDeviceTypes reports the names that stand for nothing. The rules stay in force.
func (c *Catalog) checkDeviceTypes(spec *v1alpha1.AuthPolicySpec, found *problems) {
	name := cmp.Or(spec.DevicePolicy, devicePolicyName(c.objects[compiled.RealmRef()]))
	policy := c.devicePolicy(name)
	if policy == nil && spec.DevicePolicy != "" {
		found.add(v1alpha1.ReasonDevicePolicyNotFound, "spec.devicePolicy", "there is no DevicePolicy %s in namespace %s, so only public rules admit anyone: ask the admin to create it, or correct the name", name, c.namespace)
	}
	// A Realm or a DevicePolicy that is missing is a problem of its own.
	if policy == nil && (name != "" || c.realm() == nil) {
		return
	}
	known := deviceTypeNames(policy)
	for i, rule := range spec.Rules {
		if !namesDeviceTypes(rule) {
			continue
		}
		for j, written := range rule.Allow.DeviceTypes {
			if !slices.Contains(known, written) {
				found.add(v1alpha1.ReasonDeviceTypeNotFound, item(item("spec.rules", i)+".allow.deviceTypes", j),
					"%q is not among the device types, which are %s: correct it, or ask the admin to add it to the DevicePolicy", written, strings.Join(known, ", "))
			}
		}
	}
}

func deviceTypeNames(policy *compiled.DevicePolicy) []string {
	names := []string{v1alpha1.DeviceTypeBrowser}
	if policy != nil && policy.DeviceTypes != nil {
		for _, written := range policy.DeviceTypes.Types {
			names = append(names, written.Name)
		}
		if policy.DeviceTypes.Unknown != nil {
			names = append(names, v1alpha1.DeviceTypeUnknown)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func namesDeviceTypes(rule v1alpha1.Rule) bool {
	return rule.Allow != nil && len(rule.Allow.DeviceTypes) > 0
}

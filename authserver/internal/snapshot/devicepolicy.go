package snapshot

import (
	"cmp"

	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/module"
)

// devicePolicy is a DevicePolicy, ready for use.
type devicePolicy struct {
	*compiled.DevicePolicy
	types *module.Types
}

// newDevicePolicy leaves problems aside: the compiler has reported them.
func newDevicePolicy(policy *compiled.DevicePolicy) devicePolicy {
	types, _ := module.Build(policy.Name, policy.DeviceTypes, policy.Secrets)
	return devicePolicy{policy, types}
}

// DevicePolicy returns the Realm's, which is empty if it names none, and nil if
// the one that it names does not exist.
func (s *Snapshot) DevicePolicy() *compiled.DevicePolicy {
	if name := s.Realm.Spec.DevicePolicy; name != "" {
		return s.devicePolicies[name].DevicePolicy
	}
	return &compiled.DevicePolicy{}
}

// DeviceTypes returns those of the named DevicePolicy, or with no name the
// Realm's. It is not ok if the policy is missing, and may have asked more of
// browsers than a session.
func (s *Snapshot) DeviceTypes(name string) (types *module.Types, ok bool) {
	policy, exists := s.devicePolicies[cmp.Or(name, s.Realm.Spec.DevicePolicy)]
	return policy.types, exists || name == "" && !s.Realm.BrowsersRestricted
}

// KeySources lists the key sets that any DevicePolicy needs.
func (s *Snapshot) KeySources() (sources []module.KeySource) {
	for _, policy := range s.devicePolicies {
		sources = append(sources, policy.types.KeySources()...)
	}
	return sources
}

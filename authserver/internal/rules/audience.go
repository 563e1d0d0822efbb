package rules

import (
	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/identity"
)

// audience is whom a rule allows.
type audience struct {
	// anyone is set if the rule names device types and nothing else.
	anyone, authenticated                bool
	users, groups, emailDomains, devices set
	deviceTypes                          []string
}

func newAudience(allow *v1alpha1.Allow) *audience {
	a := &audience{
		authenticated: allow.Authenticated,
		users:         setOf(allow.Users), groups: setOf(allow.Groups), emailDomains: setOf(allow.EmailDomains),
		devices: setOf(allow.Devices), deviceTypes: allow.DeviceTypes,
	}
	if len(a.deviceTypes) == 0 {
		a.deviceTypes = []string{v1alpha1.DeviceTypeBrowser}
	} else {
		a.anyone = !a.authenticated && len(a.users)+len(a.groups)+len(a.emailDomains)+len(a.devices) == 0
	}
	return a
}

func (a *audience) includes(caller Caller) bool {
	if a.anyone || a.authenticated && caller.Authenticated {
		return true
	}
	if user := caller.User; user != nil && (a.users[user.Name] || a.emailDomains[user.EmailDomain()] || a.namesOneOf(user.Groups)) {
		return true
	}
	return a.devices[caller.Device] || a.namesOneOf(caller.DeviceGroups)
}

func (a *audience) namesOneOf(groups identity.Groups) bool {
	for group := range groups.All() {
		if a.groups[group] {
			return true
		}
	}
	return false
}

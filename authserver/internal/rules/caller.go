package rules

import (
	"net/netip"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/identity"
)

// Caller is whoever makes a request, as far as they have proved it.
type Caller struct {
	// DeviceType is only the client's claim, until Passed.
	DeviceType string
	// Passed says that every module of the type's chain passed. Without it, User,
	// Device, DeviceGroups and Authenticated are zero.
	Passed bool
	// Authenticated says that one of those modules was not passThrough.
	Authenticated bool
	// User is nil unless the chain has a session.
	User *identity.User
	// Device is the name that a credential proved, such as kiosk/SN-1042, or "".
	Device string
	// DeviceGroups are those that the admin gave the device.
	DeviceGroups identity.Groups
	// Address is not valid if the proxy gave none.
	Address netip.Addr
	// Context is nil where there is no real request, or no rule has a condition.
	Context *Context

	// spent is the cost of conditions so far.
	spent *uint64
}

// Browser is the caller that claims no type. user is nil if nobody is signed in.
func Browser(user *identity.User) Caller {
	return Caller{DeviceType: v1alpha1.DeviceTypeBrowser, Passed: user != nil, Authenticated: user != nil, User: user}
}

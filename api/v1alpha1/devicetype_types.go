package v1alpha1

// Device types that every DevicePolicy has.
const (
	// DeviceTypeBrowser is the type of a request that claims none.
	DeviceTypeBrowser = "browser"
	// DeviceTypeUnknown is the type of a request that claims one that is not listed.
	DeviceTypeUnknown = "unknown"
)

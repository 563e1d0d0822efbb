package v1alpha1

// Device types that every DevicePolicy has.
const (
	// DeviceTypeBrowser is the type of a request that claims none.
	DeviceTypeBrowser = "browser"
	// DeviceTypeUnknown is the type of a request that claims one that is not listed.
	DeviceTypeUnknown = "unknown"
)

// DeviceTypes says what each type of client must prove. The type is only the
// client's claim, so a rule admits none but browsers unless it names the type.
type DeviceTypes struct {
	// From is where a request gives its type. One that gives none is a browser.
	From DeviceTypeSource `json:"from"`

	// Types are the known types. One named "browser" replaces the usual modules of browsers,
	// which are "session" alone, and must include "session".
	// +optional
	// +kubebuilder:validation:MaxItems=32
	// +listType=map
	// +listMapKey=name
	Types []DeviceType `json:"types,omitempty"`

	// Unknown is the chain for every type that is not listed. Unset denies them.
	// +optional
	Unknown *Chain `json:"unknown,omitempty"`
}

// DeviceTypeSource is where a request gives its type. The serial-number table is
// tried first, then the header, then the query parameter.
//
// +kubebuilder:validation:XValidation:rule="has(self.header) || has(self.queryParameter) || (has(self.serialNumber) && has(self.serialNumber.tableSecretRef))",message="set header, queryParameter or serialNumber.tableSecretRef, such as {header: X-Device-Type}"
type DeviceTypeSource struct {
	RequestField `json:",inline"`

	// SerialNumber is where a request gives its device's serial number.
	// +optional
	SerialNumber *SerialNumberSource `json:"serialNumber,omitempty"`
}

// RequestField is a value that a client sends. The header is tried first.
type RequestField struct {
	// Header is a header's name.
	// +optional
	Header HeaderName `json:"header,omitempty"`

	// QueryParameter is a query parameter's name.
	// +optional
	// +kubebuilder:validation:MaxLength=64
	QueryParameter string `json:"queryParameter,omitempty"`
}

// HeaderName is the name of a request header, in any case. It has no
// underscore, because proxies drop such headers.
//
// +kubebuilder:validation:MaxLength=64
// +kubebuilder:validation:XValidation:rule="self.matches('^[-A-Za-z0-9]+$')",message="must be a header's name in letters, digits and hyphens, such as X-Device-Type"
type HeaderName string

// SerialNumberSource is where a request gives its device's serial number.
//
// +kubebuilder:validation:XValidation:rule="has(self.header) || has(self.queryParameter)",message="set header or queryParameter, such as {header: X-Serial-Number}"
type SerialNumberSource struct {
	RequestField `json:",inline"`

	// TableSecretRef has a serial number and its type on each line. A number that
	// ends in * is a prefix, and the longest match counts. A device that is not in
	// the table, and claims no type, is unknown.
	// +optional
	TableSecretRef *SecretKeyRef `json:"tableSecretRef,omitempty"`
}

// DeviceType is a type of client, and what it must prove.
type DeviceType struct {
	// Name is what clients claim, in any case, and what rules name.
	// +kubebuilder:validation:MaxLength=63
	// +kubebuilder:validation:XValidation:rule="self.matches('^[a-z0-9]([-a-z0-9]*[a-z0-9])?$') && self != 'unknown'",message="must be lower-case letters, digits and hyphens, such as kiosk; the chain for unknown types goes in deviceTypes.unknown"
	Name string `json:"name"`

	// Aliases are further claims that get this chain. Rules and apps see the type's name,
	// since a device that passes the chain could claim any of them.
	// +optional
	// +kubebuilder:validation:MaxItems=256
	// +kubebuilder:validation:items:MinLength=1
	// +kubebuilder:validation:items:MaxLength=128
	// +listType=set
	Aliases []string `json:"aliases,omitempty"`

	Chain `json:",inline"`
}

// Chain is the modules that a type of device must pass, and what passing gives it.
type Chain struct {
	// Modules must all pass. Each kind may appear once. The first that proves a
	// name names the device.
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=7
	// +listType=atomic
	Modules []Module `json:"modules"`

	// Groups are given to every device that passes. A chain with "session" has its user's
	// groups instead, and one with only passThrough has none.
	// +optional
	// +kubebuilder:validation:MaxItems=16
	// +kubebuilder:validation:items:MaxLength=64
	// +listType=set
	Groups []string `json:"groups,omitempty"`

	// DeniedDevices are refused whatever they present. They are names as
	// X-Auth-Device gives them, such as kiosk/SN-1042.
	// +optional
	// +kubebuilder:validation:MaxItems=1024
	// +kubebuilder:validation:items:MaxLength=384
	// +listType=set
	DeniedDevices []string `json:"deniedDevices,omitempty"`
}

package compiled

import (
	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/keyring"
)

// DevicePolicy is what devices must prove.
type DevicePolicy struct {
	Name        string                `json:"name"`
	Recognition *v1alpha1.Recognition `json:"recognition,omitempty"`
	AutoSignIn  v1alpha1.AutoSignIn   `json:"autoSignIn"`
	// DeviceTypes is the spec in force, which after a broken edit is the last good one.
	DeviceTypes *v1alpha1.DeviceTypes `json:"deviceTypes,omitempty"`
	// Secrets holds the values that DeviceTypes refers to, except those that are lost or unfit.
	Secrets Secrets `json:"secrets,omitempty"`
}

// Secrets are values by a Secret's name and a key.
type Secrets map[string]map[string]keyring.Secret

// Put adds a value.
func (s Secrets) Put(name, key string, value []byte) {
	if s[name] == nil {
		s[name] = map[string]keyring.Secret{}
	}
	s[name][key] = value
}

// Ref implements Object.
func (p *DevicePolicy) Ref() Ref { return Ref{Kind: KindDevicePolicy, Name: p.Name} }

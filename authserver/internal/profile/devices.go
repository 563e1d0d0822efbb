package profile

import (
	"crypto/rand"
	"slices"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/device"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

// Device is one user's record of one machine.
type Device struct {
	ID      identity.DeviceID `json:"id"`
	Machine token.Digest      `json:"machine"`
	Name    string            `json:"name"`
	// Trusted is false for a device that was only observed.
	Trusted bool `json:"trusted"`
	Term    Term `json:"term,omitzero"`

	AddedAt     time.Time `json:"addedAt"`
	LastUsedAt  time.Time `json:"lastUsedAt"`
	LastAddress string    `json:"lastAddress"`
	// Generation is that of the key with which this user last signed in.
	Generation uint32 `json:"generation"`

	RememberName bool `json:"rememberName,omitempty"`
	// Armed is set while the device may sign in automatically.
	Armed *Arming `json:"armed,omitempty"`
	// Interrupted means that a change to the account disarmed it, which the form should say.
	Interrupted bool `json:"interrupted,omitempty"`

	// A trusted device has tallies of its own, so that a thief cannot use up its owner's.
	Failures Tally `json:"failures,omitzero"`
	Sent     Tally `json:"sent,omitzero"`
}

// Term makes a device temporary. The zero Term is permanent.
type Term struct {
	Until time.Time `json:"until,omitzero"`
	// SignIns is how many are left.
	SignIns *int32 `json:"signIns,omitempty"`
}

// Permanent reports whether there is no term.
func (t Term) Permanent() bool { return t.Until.IsZero() && t.SignIns == nil }

// Arming records the manual sign-in that automatic ones repeat.
type Arming struct {
	At         time.Time    `json:"at"`
	Credential string       `json:"credential"`
	Grant      token.Digest `json:"grant,omitempty"`
	Light      bool         `json:"light,omitempty"`
}

// Expired reports whether the device has lost its place.
func (d *Device) Expired(now time.Time) bool {
	return !d.Term.Until.IsZero() && !now.Before(d.Term.Until) ||
		d.Term.SignIns != nil && *d.Term.SignIns <= 0 ||
		!now.Before(d.LastUsedAt.Add(device.Lifetime))
}

// LiveDevices lists those that have not expired, the latest used first.
func (p *Profile) LiveDevices(now time.Time) []*Device {
	live := slices.DeleteFunc(slices.Clone(p.Devices), func(d *Device) bool { return d.Expired(now) })
	slices.SortStableFunc(live, func(a, b *Device) int { return b.LastUsedAt.Compare(a.LastUsedAt) })
	return live
}

// TrustedDevices lists those that count against the limit.
func (p *Profile) TrustedDevices(now time.Time) []*Device {
	return slices.DeleteFunc(p.LiveDevices(now), func(d *Device) bool { return !d.Trusted })
}

// Device returns the device with an id, or nil.
func (p *Profile) Device(id identity.DeviceID) *Device {
	return find(p.Devices, func(d *Device) bool { return d.ID == id })
}

// DeviceOn returns the user's device on a machine, expired or not, or nil.
func (p *Profile) DeviceOn(machine token.Digest) *Device {
	return find(p.Devices, func(d *Device) bool { return d.Machine == machine })
}

// LiveDeviceOn is DeviceOn, but nil for a device that has expired.
func (p *Profile) LiveDeviceOn(machine token.Digest, now time.Time) *Device {
	if d := p.DeviceOn(machine); d != nil && !d.Expired(now) {
		return d
	}
	return nil
}

// AddDevice records a machine, in place of any earlier record of it, whose id it
// keeps. It forgets expired devices, and observed ones beyond keepObserved.
func (p *Profile) AddDevice(added *Device, keepObserved int32, now time.Time) {
	added.AddedAt, added.LastUsedAt = now, now
	_, _ = rand.Read(added.ID[:])
	if earlier := p.DeviceOn(added.Machine); earlier != nil {
		added.ID = earlier.ID
		p.RemoveDevice(earlier.ID)
	}
	p.Devices = slices.DeleteFunc(append([]*Device{added}, p.LiveDevices(now)...), func(d *Device) bool {
		if !d.Trusted {
			keepObserved--
		}
		return !d.Trusted && keepObserved < 0
	})
}

// RemoveDevice forgets a device.
func (p *Profile) RemoveDevice(id identity.DeviceID) {
	p.Devices = slices.DeleteFunc(p.Devices, func(d *Device) bool { return d.ID == id })
}

func find[T any](items []*T, matches func(*T) bool) *T {
	if i := slices.IndexFunc(items, matches); i >= 0 {
		return items[i]
	}
	return nil
}

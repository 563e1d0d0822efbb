package admission

import (
	"time"

	"github.com/sealgate/sealgate/authserver/internal/device"
	"github.com/sealgate/sealgate/authserver/internal/profile"
)

// lastUse is the browser's machine, and its last user's record of it.
type lastUse struct {
	machine  *device.Machine
	standing device.Standing
	profile  *profile.Profile
	// device is nil if there is no such record.
	device *profile.Device
}

func (v *Visit) lastUse() (last lastUse, err error) {
	if last.machine, last.standing, err = v.machine(); last.standing == device.Foreign || len(last.machine.Users) == 0 {
		return last, err
	}
	if last.profile, err = v.Store.Profile(v.ctx, last.machine.Users[len(last.machine.Users)-1]); err == nil {
		last.device = last.profile.DeviceOn(v.Key.MachineDigest())
	}
	return last, err
}

func (l lastUse) armed() bool { return l.device != nil && l.device.Armed != nil }

func (l lastUse) form(now time.Time) (form AskPassword) {
	if l.device != nil && l.standing == device.Valid && !l.device.Expired(now) {
		form.Known, form.PrefersAutomatic = true, l.profile.PrefersAutomatic
		if l.device.RememberName {
			form.Username = l.profile.Login
		}
		if l.device.Interrupted {
			form.Why = AccountChanged
		}
	}
	return form
}

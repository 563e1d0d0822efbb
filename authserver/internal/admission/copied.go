package admission

import (
	"slices"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/device"
	"github.com/sealgate/sealgate/authserver/internal/directory"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/profile"
)

// observeCopy records a copied key and ends nothing. It forgets the machine, since
// the browser with the current key may be the thief's, and no second alarm could come.
func (v *Visit) observeCopy(machine *device.Machine, presenter string) error {
	v.record(audit.CloneDetected, presenter, "observed only")
	digest := v.Key.MachineDigest()
	for _, user := range machine.Users {
		if err := v.Accounts.Apply(v.ctx, user, func(c *account.Change) error {
			if copied := c.Profile.DeviceOn(digest); copied != nil {
				c.Profile.RemoveDevice(copied.ID)
				c.Record(audit.Entry{Event: audit.DeviceRemoved, Device: copied.ID, Detail: "its cookie was copied"})
			}
			return nil
		}); err != nil {
			return err
		}
	}
	v.Key = device.Key{}
	return v.Store.Machines().Delete(v.ctx, digest)
}

// raiseAlarm drops a machine whose cookie was copied, and tells its users. One of
// the two browsers is a thief's, so the lock falls on the accounts that signed in
// with either since they parted, and spares others who merely share the machine.
func (v *Visit) raiseAlarm(machine *device.Machine, presenter identity.Account) (Step, error) {
	locks := v.Policy.Recognition.OnClone == v1alpha1.CloneLockAccount
	v.record(audit.CloneDetected, presenter.Name, string(v.Policy.Recognition.OnClone))
	others := slices.DeleteFunc(machine.Users, func(user identity.Key) bool { return user == presenter.Key() })
	for _, user := range append(others, presenter.Key()) {
		var dropped *profile.Device
		var owner identity.Account
		var locked, exists bool
		if err := v.Accounts.Apply(v.ctx, user, func(c *account.Change) error {
			if dropped = c.Profile.DeviceOn(v.Key.MachineDigest()); dropped != nil {
				c.Drop(dropped.ID, "its cookie was copied")
			}
			owner, exists = directory.Contact(v.Config.Realm, c.Profile)
			involved := user == presenter.Key() || dropped != nil && dropped.Generation > v.Key.Generation
			if locked = locks && involved && c.Profile.Lock == nil; locked {
				c.Lock(profile.LockedByClone)
			}
			return nil
		}); err != nil {
			return nil, err
		}
		if exists && (dropped != nil || locked) {
			name := device.Describe(v.UserAgent)
			if dropped != nil {
				name = dropped.Name
			}
			v.Outbox.Warn(owner, v.Occasion(presenter.Name).Copied(name, locked))
		}
	}
	// Last, so that an alarm that fails half-way is raised again.
	if err := v.Store.Machines().Delete(v.ctx, v.Key.MachineDigest()); err != nil {
		return nil, err
	}
	if v.Key = (device.Key{}); locks {
		return v.refuse(presenter.Name, Refuse{Why: CopiedAndLocked})
	}
	return v.refuse(presenter.Name, Refuse{Why: Copied})
}

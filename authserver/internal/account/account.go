// Package account changes accounts, for their users and for admins. Each change
// is one transaction, and reaches the audit log only if it is committed.
package account

import (
	"context"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/store"
)

// Service changes the accounts in a store.
type Service struct {
	Store *store.Store
	Audit audit.Recorder
	// Revoked, if set, is called after a change that ended sign-ins.
	Revoked func(context.Context)
	Now     func() time.Time
}

// Change is one account inside a transaction.
type Change struct {
	*store.AccountTx
	Now time.Time

	entries []audit.Entry
	revoked bool
}

// Edit is a change to an account. If it returns an error, nothing changes.
type Edit func(*Change) error

// Apply makes an edit.
func (s Service) Apply(ctx context.Context, key identity.Key, edit Edit) error {
	var change Change
	err := s.Store.ChangeAccount(ctx, key, func(tx *store.AccountTx) error {
		change = Change{AccountTx: tx, Now: s.Now()}
		return edit(&change)
	})
	if err != nil {
		return err
	}
	for _, entry := range change.entries {
		s.Audit(entry)
	}
	if change.revoked && s.Revoked != nil {
		s.Revoked(ctx)
	}
	return nil
}

// Record adds an entry about the account.
func (c *Change) Record(entry audit.Entry) {
	entry.User = c.Profile.Name
	c.entries = append(c.entries, entry)
}

// End ends the sign-ins that match, and disarms their devices, which would
// otherwise sign in again at once.
func (c *Change) End(event audit.Event, why string, matches func(*store.SignIn) bool) (ended int) {
	for _, signIn := range c.EndSignIns(c.Now, matches) {
		c.Record(audit.Entry{Event: event, SignIn: signIn.ID, Device: signIn.Device, Detail: why})
		c.Disarm(c.Profile.Device(signIn.Device), why)
		c.revoked, ended = true, ended+1
	}
	return ended
}

// EndAll ends every sign-in, also those under way, and disarms every device.
func (c *Change) EndAll(why string) (ended int) {
	c.Profile.Epoch++
	for _, device := range c.Profile.Devices {
		c.Disarm(device, why)
	}
	return c.End(audit.SignInEnded, why, func(*store.SignIn) bool { return true })
}

// Disarm stops automatic sign-in on a device, which may be nil.
func (c *Change) Disarm(device *profile.Device, why string) {
	if device != nil && device.Armed != nil {
		device.Armed = nil
		c.Record(audit.Entry{Event: audit.AutomaticDisarmed, Device: device.ID, Detail: why})
	}
}

// Arm lets a device repeat a manual sign-in.
func (c *Change) Arm(device *profile.Device, signIn *store.SignIn) {
	device.Armed = &profile.Arming{At: signIn.ManualAt, Credential: signIn.Credential, Grant: signIn.Grant, Light: signIn.Light}
	c.Profile.PrefersAutomatic = true
	c.Record(audit.Entry{Event: audit.AutomaticArmed, Device: device.ID, SignIn: signIn.ID})
}

// Drop forgets a device, and ends its sign-ins.
func (c *Change) Drop(id identity.DeviceID, why string) {
	c.Profile.RemoveDevice(id)
	c.Record(audit.Entry{Event: audit.DeviceRemoved, Device: id, Detail: why})
	c.End(audit.SignInEnded, "its device was removed", func(signIn *store.SignIn) bool { return signIn.Device == id })
}

// Lock ends every sign-in, and stops new ones.
func (c *Change) Lock(cause profile.LockCause) {
	if c.Profile.Lock == nil {
		c.Profile.Lock = &profile.Lock{At: c.Now, Cause: cause}
		c.Record(audit.Entry{Event: audit.AccountLocked, Detail: string(cause)})
	}
	c.EndAll("the account was locked")
}

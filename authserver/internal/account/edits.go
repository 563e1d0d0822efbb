package account

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/factor"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/store"
)

// MaxNameLength is the longest name of a device or a passkey, in characters.
const MaxNameLength = 64

// ErrNoSuch means that the account has no such device, sign-in or factor.
var ErrNoSuch = errors.New("the account has no such item")

// cleanName checks a name that a user gave to a device or a passkey.
func cleanName(typed string) (string, error) {
	name := strings.Join(strings.Fields(typed), " ")
	if name == "" || utf8.RuneCountInString(name) > MaxNameLength || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
		return "", factor.Mistake(fmt.Sprintf("A name needs from 1 to %d ordinary characters.", MaxNameLength))
	}
	return name, nil
}

// RenameDevice gives a device the name that its user typed.
func RenameDevice(id identity.DeviceID, typed string) Edit {
	return func(c *Change) (err error) {
		device := c.Profile.Device(id)
		if device == nil {
			return ErrNoSuch
		}
		device.Name, err = cleanName(typed)
		c.Record(audit.Entry{Event: audit.DeviceRenamed, Device: id})
		return err
	}
}

// RemoveDevice forgets a device, and ends its sign-ins.
func RemoveDevice(id identity.DeviceID) Edit {
	return func(c *Change) error {
		if c.Profile.Device(id) == nil {
			return ErrNoSuch
		}
		c.Drop(id, "on request")
		return nil
	}
}

// EndSignIn ends one of the account's sign-ins.
func EndSignIn(id identity.SignInID) Edit {
	return func(c *Change) error {
		if c.End(audit.SignInEnded, "on request", func(signIn *store.SignIn) bool { return signIn.ID == id }) == 0 {
			return ErrNoSuch
		}
		return nil
	}
}

// EndAllSignIns signs the account out everywhere.
func EndAllSignIns(c *Change) error {
	c.EndAll("on request")
	return nil
}

// SignOut is EndSignIn at the user's own browser. It is no error if the sign-in has ended.
func SignOut(id identity.SignInID) Edit {
	return func(c *Change) error {
		c.End(audit.SignedOut, "signed out", func(signIn *store.SignIn) bool { return signIn.ID == id })
		return nil
	}
}

// StopAutomatic withdraws the user's choice of automatic sign-in on every device.
func StopAutomatic(c *Change) error {
	c.Profile.PrefersAutomatic = false
	for _, device := range c.Profile.Devices {
		c.Disarm(device, "on request")
	}
	return nil
}

// Lock is an admin's lock.
func Lock(c *Change) error {
	c.Lock(profile.LockedByAdmin)
	return nil
}

// Unlock lifts a lock, and any stop after failed challenges.
func Unlock(c *Change) error {
	c.Profile.Lock = nil
	forgiveFailures(c.Profile)
	c.Record(audit.Entry{Event: audit.AccountUnlocked})
	return nil
}

// ResetFactors removes every factor, and the user's choice among challenges.
func ResetFactors(c *Change) error {
	c.Profile.Factors, c.Profile.Challenges = profile.Factors{}, nil
	c.Profile.Epoch++
	c.Record(audit.Entry{Event: audit.FactorsReset})
	return nil
}

// Forget makes the account's name fit for someone else. A lock stays, and so does
// the fact that it has signed in, which a stolen password could otherwise use.
func Forget(c *Change) error {
	c.EndAll("the account was forgotten")
	p := c.Profile
	*p = profile.Profile{Key: p.Key, Handle: p.Handle, Name: p.Name, FirstSignInAt: p.FirstSignInAt, Lock: p.Lock, Presumed: p.Presumed, Epoch: p.Epoch}
	c.Release()
	c.Record(audit.Entry{Event: audit.AccountForgotten})
	return nil
}

// Adopt takes over the lock and the code that an admin gave to the account's new name.
func Adopt(presumed *profile.Profile) Edit {
	return func(c *Change) error {
		c.Profile.Name = presumed.Name
		if presumed.Lock != nil {
			c.Lock(presumed.Lock.Cause)
		}
		c.Profile.Factors.AdminCode = cmp.Or(presumed.Factors.AdminCode, c.Profile.Factors.AdminCode)
		return nil
	}
}

// IssueCode replaces the admin's code, and lets the user try again.
func IssueCode(code *factor.AdminCode) Edit {
	return func(c *Change) error {
		c.Profile.Factors.AdminCode = code
		forgiveFailures(c.Profile)
		c.Record(audit.Entry{Event: audit.CodeIssued, Detail: "valid until " + code.ExpiresAt.UTC().Format(time.RFC3339)})
		return nil
	}
}

func forgiveFailures(p *profile.Profile) {
	p.Failures, p.Sent = profile.Tally{}, profile.Tally{}
	for _, device := range p.Devices {
		device.Failures, device.Sent = profile.Tally{}, profile.Tally{}
	}
}

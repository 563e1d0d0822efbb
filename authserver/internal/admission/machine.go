package admission

import (
	"errors"

	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/device"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/internal/users"
)

func (v *Visit) showing() device.Showing {
	return device.Showing{Key: v.Key, ArrivedAt: v.ArrivedAt, Grace: v.Policy.Recognition.GracePeriod.Duration}
}

// machine judges the browser's key. The machine may be nil if the key is Foreign.
func (v *Visit) machine() (*device.Machine, device.Standing, error) {
	if v.Policy.Recognition == nil || v.Key.IsZero() {
		return nil, device.Foreign, nil
	}
	machine, err := v.Store.Machines().Get(v.ctx, v.Key.MachineDigest(), v.Now())
	if errors.Is(err, store.ErrNotFound) {
		return nil, device.Foreign, nil
	} else if err != nil {
		return nil, device.Foreign, err
	}
	return machine, machine.Judge(v.showing()), nil
}

// roll moves the browser's key on, or gives it a first one.
func (v *Visit) roll(known bool, turn device.Turn) (outcome device.Outcome, machine *device.Machine, err error) {
	var next device.Key
	if known {
		turn.Showing, turn.Confirming = v.showing(), v.Confirming
		machine, err = v.Store.Machines().Change(v.ctx, v.Key.MachineDigest(), v.Now(), func(m *device.Machine) { outcome, next = m.Roll(turn, v.Now()) })
	} else {
		machine, next = device.NewMachine(v.Now())
		outcome, err = device.Offered, v.Store.Machines().Add(v.ctx, next.MachineDigest(), machine)
	}
	if errors.Is(err, store.ErrNotFound) {
		return device.Refused, nil, nil
	} else if err == nil {
		v.Key = next
	}
	return outcome, machine, err
}

// guess notes the browser's machine if a user with this name has signed in on it.
func (v *Visit) guess(username, password string) (signin.Guess, error) {
	guess := signin.Guess{Username: username, Password: password, Client: v.Client}
	machine, standing, err := v.machine()
	if standing != device.Valid {
		return guess, err
	}
	login, digest := users.Fold(username), v.Key.MachineDigest()
	for _, user := range machine.Users {
		p, err := v.Store.Profile(v.ctx, user)
		if err != nil {
			return guess, err
		}
		if p.Login == login && p.LiveDeviceOn(digest, v.Now()) != nil {
			guess.KnownMachine, guess.KnownOwner = digest, user
			break
		}
	}
	return guess, nil
}

// disarmEarlierUser keeps a machine armed for one user at a time.
func (v *Visit) disarmEarlierUser(machine *device.Machine) error {
	if len(machine.Users) < 2 {
		return nil
	}
	return v.disarm(machine.Users[len(machine.Users)-2], "someone else signed in on the device")
}

func (v *Visit) disarm(user identity.Key, why string) error {
	return v.Accounts.Apply(v.ctx, user, func(c *account.Change) error {
		c.Disarm(c.Profile.DeviceOn(v.Key.MachineDigest()), why)
		return nil
	})
}

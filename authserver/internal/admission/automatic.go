package admission

import (
	"errors"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/device"
	"github.com/sealgate/sealgate/authserver/internal/directory"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/upstream"
)

// MayArm reports whether a sign-in may arm its device, which may be nil.
func (v *Visit) MayArm(used *profile.Device, signIn *store.SignIn) bool {
	return v.Policy.AutoSignIn.Allowed && used != nil && used.Term.Permanent() && signIn.Private && !signIn.ManualAt.IsZero() &&
		(used.Trusted || v.Policy.Recognition.Mode == v1alpha1.RecognitionObserve)
}

// obstacle says why an armed device may not sign in now, or is empty.
func obstacle(policy *compiled.DevicePolicy, p *profile.Profile, armed *profile.Device, now time.Time) Why {
	switch {
	case !policy.AutoSignIn.Allowed:
		return AutomaticOff
	case p.Lock != nil:
		return AccountChanged
	case !now.Before(armed.Armed.At.Add(policy.AutoSignIn.MaxAge.Duration)):
		return AutomaticTooOld
	case armed.Expired(now) || !armed.Trusted && policy.Recognition.Mode == v1alpha1.RecognitionEnforce:
		return NotTrusted
	}
	return ""
}

// Automatic signs in a browser that has no live sign-in, if its device may.
func (v *Visit) Automatic() (Step, error) {
	last, err := v.lastUse()
	form := last.form(v.Now())
	if err != nil || !last.armed() {
		return form, err
	}
	var owner identity.Account
	if form.Why = obstacle(v.Policy, last.profile, last.device, v.Now()); form.Why == "" {
		if owner, form.Why, err = v.armedAccount(last); err != nil {
			return nil, err
		}
	}
	if form.Why != "" {
		v.record(audit.AutomaticRefused, last.profile.Name, string(form.Why))
		if form.Why == AccountChanged {
			err = v.disarm(last.profile.Key, "the account changed")
		}
		return form, err
	}
	switch {
	case last.standing == device.Copied && v.Policy.Recognition.Mode == v1alpha1.RecognitionEnforce:
		return v.raiseAlarm(last.machine, owner)
	case last.standing == device.Copied:
		return AskPassword{Why: NotTrusted}, v.observeCopy(last.machine, owner.Name)
	}
	switch outcome, _, err := v.roll(true, device.Turn{User: owner.Key(), Automatic: true}); {
	case err != nil:
		return nil, err
	case outcome == device.Refused:
		return Reload{}, nil
	case outcome == device.Locked:
		return Wait{}, nil
	case outcome == device.Offered:
		return v.endWith(Confirm{})
	}
	return v.grantAutomatic(owner, form)
}

// armedAccount asks the source whether it still accepts the account with the same credential.
func (v *Visit) armedAccount(last lastUse) (identity.Account, Why, error) {
	owner, err := v.SignIns.Directory().Vouch(v.ctx, v.Config, last.profile.Key, last.device.Armed.Grant)
	switch _, down := errors.AsType[directory.OutageError](err); {
	case errors.Is(err, directory.ErrGone), err == nil && owner.Credential != last.device.Armed.Credential:
		return owner, AccountChanged, nil
	case down:
		v.Logger.Warn("cannot sign in automatically", "user", last.profile.Name, "error", err)
		return owner, SourceSilent, nil
	case errors.Is(err, upstream.ErrCannotRecheck):
		return owner, SourceSilent, nil
	}
	return owner, "", err
}

func (v *Visit) grantAutomatic(owner identity.Account, form AskPassword) (Step, error) {
	previous, err := v.SignIns.Unrevoked(v.ctx, v.Config, v.Session)
	if err != nil {
		return nil, err
	}
	var granted *store.SignIn
	session := token.New()
	err = v.Accounts.Apply(v.ctx, owner.Key(), func(c *account.Change) (err error) {
		used := c.Profile.DeviceOn(v.Key.MachineDigest())
		if used == nil || used.Armed == nil || used.Armed.Credential != owner.Credential || obstacle(v.Policy, c.Profile, used, c.Now) != "" {
			return errPlanChanged
		}
		if granted, err = signin.New(v.Config, owner, identity.Choices{Private: true, Light: used.Armed.Light}, c.Now); err != nil {
			return err
		}
		granted.Method = store.Automatically
		v.place(granted, used)
		v.touch(used, c.Now)
		c.Profile.Saw(owner)
		c.PutSignIn(session.Digest(), granted)
		c.Record(audit.Entry{Event: audit.SignedIn, SignIn: granted.ID, Device: used.ID, Detail: string(store.Automatically) + ", private"})
		return nil
	})
	if errors.Is(err, errPlanChanged) {
		return form, nil
	} else if err != nil {
		return nil, err
	}
	return v.finish(previous, session, granted)
}

// ArmedFor names the user as whom this browser would sign in automatically, or is empty.
func (v *Visit) ArmedFor() (string, error) {
	last, err := v.lastUse()
	if err != nil || !last.armed() || last.standing == device.Copied {
		return "", err
	}
	return last.profile.Name, nil
}

// DisarmBrowser is the part of signing out that needs no sign-in.
func (v *Visit) DisarmBrowser() error {
	last, err := v.lastUse()
	if err != nil || !last.armed() || last.standing == device.Copied {
		return err
	}
	return v.disarm(last.profile.Key, "signed out")
}

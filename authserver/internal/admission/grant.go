package admission

import (
	"errors"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/device"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

var (
	errPlanChanged = errors.New("the account changed meanwhile")
	errLocked      = errors.New("the account is locked")
)

// grant carries out a plan that admits. It decides again under the account's
// lock, so that a limit, a lock or a first sign-in cannot be raced.
func (v *Visit) grant(f *facts, planned plan, fresh token.Token) (Step, error) {
	a := f.attempt
	previous, err := v.SignIns.Unrevoked(v.ctx, v.Config, v.Session)
	if err != nil {
		return nil, err
	}
	var granted *store.SignIn
	session, trustedNow := fresh, false
	err = v.Accounts.Apply(v.ctx, a.Account.Key(), func(c *account.Change) (err error) {
		f.profile, f.now = c.Profile, c.Now
		if granted = c.SignInByToken(fresh.Digest()); granted != nil {
			return nil // Another tab has just done all this.
		}
		if next := f.decide(); next == refuseLocked {
			return errLocked
		} else if next != planned {
			return errPlanChanged
		}
		c.Profile.Saw(a.Account)
		used := v.recordDevice(c, f, planned)
		if session, granted, err = v.signInFor(c, f, used, fresh); err != nil {
			return err
		}
		v.admit(c, f, planned, used, granted)
		c.PutSignIn(session.Digest(), granted)
		trustedNow = planned == admitAndTrust
		return nil
	})
	switch {
	case errors.Is(err, errLocked):
		return v.refuse(a.Account.Name, Refuse{Why: Locked})
	case errors.Is(err, errPlanChanged):
		return Confirm{}, nil
	case err != nil:
		return nil, err
	}
	if trustedNow {
		v.Outbox.Warn(a.Account, v.Occasion(a.Account.Name).NewDevice())
	}
	return v.finish(previous, session, granted)
}

// finish hands the sign-in to the browser, and ends any other that it held.
func (v *Visit) finish(previous *store.SignIn, session token.Token, granted *store.SignIn) (Step, error) {
	if previous != nil && previous.ID != granted.ID {
		if err := v.SignIns.End(v.ctx, previous.ID, previous.ExpiresAt); err != nil {
			return nil, err
		}
		v.Accounts.Audit(audit.Entry{Event: audit.SignInEnded, User: previous.Name, SignIn: previous.ID, Detail: "its browser signed in again"})
	}
	if v.Attempt != "" {
		_, err := v.amend(func(a *Attempt) { a.Finished, a.ExpiresAt = true, v.Now().Add(finishedLifetime) })
		if err != nil && !errors.Is(err, errAttemptGone) {
			return nil, err
		}
	}
	v.Attempt, v.Session, v.Granted = "", session, granted
	return Done{}, nil
}

// recordDevice returns the user's record of the browser, or nil if the plan has none.
func (v *Visit) recordDevice(c *account.Change, f *facts, planned plan) *profile.Device {
	used := f.device()
	switch planned {
	case admitKnown:
		if left := used.Term.SignIns; left != nil && !f.attempt.isStepUp() {
			*left--
		}
	case admitAndTrust, admitAndObserve:
		used = &profile.Device{Machine: f.machine, Name: device.Describe(v.UserAgent), Trusted: planned == admitAndTrust}
		if remember := f.attempt.Remember; remember != nil {
			if used.Term = remember.Term; f.replaceable() != nil {
				c.Drop(remember.Replace, "replaced at the limit")
			}
		}
		c.Profile.AddDevice(used, f.rule.MaxDevices, c.Now)
	default:
		used = nil
	}
	if used != nil {
		v.touch(used, c.Now)
	}
	if planned == admitAndTrust {
		c.Record(audit.Entry{Event: audit.DeviceTrusted, Device: used.ID, Detail: used.Name})
	} else if f.rule != nil && !f.enforcing() && planned != admitKnown && !f.attempt.isStepUp() {
		c.Record(audit.Entry{Event: audit.DeviceUnknown, Detail: "observed only"})
	}
	return used
}

func (v *Visit) touch(used *profile.Device, now time.Time) {
	used.LastUsedAt, used.LastAddress, used.Generation = now, v.Client.String(), v.Key.Generation
}

// signInFor returns the browser's own sign-in if it can go on, so that a second
// tab's form or a step-up revokes no cookie. Otherwise it returns a new one.
func (v *Visit) signInFor(c *account.Change, f *facts, used *profile.Device, fresh token.Token) (token.Token, *store.SignIn, error) {
	a := f.attempt
	held := c.SignInByToken(v.Session.Digest())
	live := held != nil && signin.StandingOf(held, v.Config.Realm, c.Now) == signin.Live
	if a.isStepUp() && (!live || held.ID != a.StepUpOf) {
		return "", nil, errAttemptGone
	}
	// No cookie may name a device for longer than that device lasts.
	outlasts := func(signIn *store.SignIn) bool {
		return used != nil && !used.Term.Until.IsZero() && used.Term.Until.Before(signIn.ExpiresAt)
	}
	if live && held.User == a.Account.User && held.Credential == a.Account.Credential && held.Choices == a.Answers.Choices &&
		(used == nil || held.Device.IsZero() || held.Device == used.ID) && !outlasts(held) {
		if held.Grant = a.Account.Grant; f.rule == nil {
			return v.Session, held, nil
		}
		// A new token, so that a copy of the old one gains nothing that was just proved.
		return fresh, held, nil
	}
	signIn, err := signin.New(v.Config, a.Account, a.Answers.Choices, c.Now)
	if err != nil {
		return "", nil, err
	}
	if a.isStepUp() {
		signIn.Admission, signIn.CreatedAt, signIn.ExpiresAt = held.Admission, held.CreatedAt, held.ExpiresAt
	}
	if outlasts(signIn) {
		signIn.ExpiresAt = used.Term.Until
	}
	return fresh, signIn, nil
}

// place notes where a sign-in is. used is nil if the user has no record of the browser.
func (v *Visit) place(signIn *store.SignIn, used *profile.Device) {
	signIn.Browser, signIn.Address = device.Describe(v.UserAgent), v.Client.String()
	if used != nil {
		if signIn.Device = used.ID; used.Trusted {
			signIn.KnownDevice = used.ID
		}
	}
}

// admit writes what the attempt proved into the sign-in, and the user's wishes into the device.
func (v *Visit) admit(c *account.Change, f *facts, planned plan, used *profile.Device, signIn *store.SignIn) {
	a := f.attempt
	v.place(signIn, used)
	if !a.SecondFactorAt.IsZero() {
		signIn.SecondFactorAt = a.SecondFactorAt
	}
	if a.isStepUp() {
		c.Record(audit.Entry{Event: audit.SteppedUp, SignIn: signIn.ID, Device: signIn.Device})
		return
	}
	signIn.Method, signIn.ManualAt = a.Method, c.Now
	signIn.Recognised = a.Passed || planned.usesMachine() && used.Trusted && !a.Unprompted
	if c.Profile.FirstSignInAt.IsZero() {
		c.Profile.FirstSignInAt = c.Now
	}
	c.Record(audit.Entry{Event: audit.SignedIn, SignIn: signIn.ID, Device: signIn.Device, Detail: string(a.Method) + ", " + signIn.Computer()})
	if used == nil {
		return
	}
	used.Interrupted = false
	used.RememberName = a.Answers.Private && (a.Answers.RememberName || a.Answers.Automatic)
	if a.Answers.Automatic && v.MayArm(used, signIn) {
		c.Arm(used, signIn)
	} else {
		c.Disarm(used, "not chosen at a manual sign-in")
	}
}

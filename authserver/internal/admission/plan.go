package admission

import (
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/rules"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

// facts are all that a plan depends on.
type facts struct {
	// rule is nil if devices are not tracked.
	rule    *v1alpha1.Recognition
	attempt *Attempt
	profile *profile.Profile
	// machine is empty unless the browser showed a valid key.
	machine       token.Digest
	need          rules.Need
	mustRecognise bool
	now           time.Time
}

// plan is what an attempt needs next.
type plan int

const (
	refuseLocked plan = iota
	startAgain
	challenge
	offerToRemember
	// The rest admit the user, and differ in what becomes of the device.
	admitUnremembered
	admitKnown
	admitAndTrust
	admitAndObserve
)

func (p plan) usesMachine() bool { return p > admitUnremembered }

// device returns the user's unexpired record of the browser, or nil.
func (f *facts) device() *profile.Device { return f.profile.LiveDeviceOn(f.machine, f.now) }

func (f *facts) trusted() bool { return f.device() != nil && f.device().Trusted }

func (f *facts) enforcing() bool { return f.rule.Mode == v1alpha1.RecognitionEnforce }

func (f *facts) lacksSecondFactor() bool {
	held := rules.Need{SecondFactorWithin: f.need.SecondFactorWithin}.Judge(f.attempt.Answers.Choices, f.attempt.Proved, f.now)
	return (held != reason.Allowed || f.mustRecognise && f.profile.HadStrongFactor(f.now)) && f.attempt.SecondFactorAt.IsZero()
}

func (f *facts) lacksKnownDevice() bool {
	return f.need.KnownDevice && f.attempt.Answers.Private && f.attempt.Proved.KnownDevice.IsZero()
}

// replaceable lists the user's devices if one must go to make room.
func (f *facts) replaceable() []*profile.Device {
	if trusted := f.profile.TrustedDevices(f.now); len(trusted) >= int(f.rule.MaxDevices) {
		return trusted
	}
	return nil
}

func (f *facts) hasRoom(remember *Remember) bool {
	replaced := f.profile.Device(remember.Replace)
	return f.replaceable() == nil || replaced != nil && replaced.Trusted && !replaced.Expired(f.now)
}

func (f *facts) decide() plan {
	switch {
	case f.profile.Lock != nil:
		return refuseLocked
	case f.attempt.Passed && f.attempt.Epoch != f.profile.Epoch:
		return startAgain
	case f.rule == nil:
		return admitUnremembered
	}
	a := f.attempt
	isNew, private := !a.isStepUp(), a.Answers.Private
	mayRemember := private && (isNew || f.lacksKnownDevice())
	wantsTrust := isNew && (f.enforcing() || f.mustRecognise) || f.lacksKnownDevice()
	switch {
	case f.lacksSecondFactor():
		return challenge
	case f.trusted():
		return admitKnown
	case a.Passed && mayRemember && (a.Remember == nil || a.Remember.Yes && !f.hasRoom(a.Remember)):
		return offerToRemember
	case a.Passed && mayRemember && a.Remember.Yes:
		return admitAndTrust
	case a.Passed:
	case isNew && private && f.enforcing() && f.rule.EnrollFirstSilently && f.profile.FirstSignInAt.IsZero():
		return admitAndTrust
	case wantsTrust:
		return challenge
	}
	switch {
	case f.enforcing() || !isNew:
		return admitUnremembered
	case f.device() != nil:
		return admitKnown
	case private && !a.Passed:
		return admitAndObserve
	}
	return admitUnremembered
}

package admission

import (
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/profile"
)

// Step is what the browser must do next. It is one of the types below.
type Step interface{ step() }

// Done means that the browser is signed in, as the Visit's Granted.
type Done struct{}

// Confirm sends the browser to show that it has stored a new key.
type Confirm struct{}

// Reload means that the request carried a key that has just been replaced.
type Reload struct{}

// Wait means that another tab is signing in automatically.
type Wait struct{}

// AskPassword shows the sign-in form.
type AskPassword struct {
	Why Why
	// Username is set if the user asked for it to be remembered.
	Username string
	// Known means that someone has signed in on this browser as a private computer.
	Known, PrefersAutomatic bool
}

// AskChallenge asks for more than the first factor.
type AskChallenge struct {
	Attempt *Attempt
	Usable  []v1alpha1.Challenge
	// Questions are the user's, if they are Usable.
	Questions []string
	// ForPage means that the page asks for it, and not the device.
	ForPage bool
	Why     Why
}

// Wrong reports whether the user has just given an answer that was refused.
func (a AskChallenge) Wrong() bool { return a.Why != a.Attempt.Trouble }

// AskRemember offers to trust the device.
type AskRemember struct {
	// Required means that the page opens only on a known device.
	Required bool
	// Replaceable lists the user's devices, if they are at the limit.
	Replaceable []*profile.Device
	// MayBeAutomatic is false in a step-up, which is no manual sign-in.
	MayBeAutomatic, Automatic bool
	Why                       Why
}

// Refuse ends the attempt.
type Refuse struct {
	Why Why
	// RetryAt is zero if waiting will not help.
	RetryAt time.Time
}

func (Done) step()         {}
func (Confirm) step()      {}
func (Reload) step()       {}
func (Wait) step()         {}
func (AskPassword) step()  {}
func (AskChallenge) step() {}
func (AskRemember) step()  {}
func (Refuse) step()       {}

// Why explains a Step. The portal has a sentence for each.
type Why string

// Why a sign-in is refused.
const (
	Locked          Why = "account-locked"
	CopiedAndLocked Why = "copied-cookie-account-locked"
	Copied          Why = "copied-cookie"
	TooManyFailures Why = "too-many-failed-challenges"
	NoRecognition   Why = "no-device-policy"
	NotRemembered   Why = "device-not-remembered"
	KeyNotKept      Why = "cookies-needed"
)

// Why the form is shown.
const (
	AttemptEnded    Why = "attempt-ended"
	TooManyTries    Why = "too-many-tries"
	NeedsPrivate    Why = "needs-private-computer"
	SignInAgain     Why = "sign-in-again"
	PasskeyRefused  Why = "passkey-refused"
	AutomaticOff    Why = "automatic-not-allowed"
	AutomaticTooOld Why = "automatic-too-old"
	AccountChanged  Why = "account-changed"
	SourceRefused   Why = "source-refused"
	SourceSilent    Why = "source-did-not-confirm"
	NotTrusted      Why = "device-not-trusted"
)

// Why the form is shown on the way to an app that wants HTTP Basic.
const (
	NeedsPassword        Why = "needs-password"
	AccountHasNoPassword Why = "account-has-no-password"
	PasswordUnusable     Why = "password-unusable"
)

// Why a challenge or the offer is shown again.
const (
	WrongAnswer     Why = "wrong-answer"
	NotSent         Why = "not-sent"
	TooManySent     Why = "too-many-sent"
	MustReplace     Why = "must-replace"
	BadDate         Why = "bad-date"
	BadCount        Why = "bad-count"
	TOTPUnavailable Why = "totp-unavailable"
)

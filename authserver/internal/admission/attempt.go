package admission

import (
	"errors"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

const (
	attemptLifetime = 20 * time.Minute
	// finishedLifetime lets a parallel tab, or a retry after a lost reply, find the sign-in.
	finishedLifetime = 10 * time.Second
)

// Answers are the user's on the sign-in form, besides who they are.
type Answers struct {
	identity.Choices
	Automatic    bool `json:"automatic,omitempty"`
	RememberName bool `json:"rememberName,omitempty"`
}

// Attempt is a sign-in that has passed its first factor, or one that is being
// stepped up. A browser has one at a time, which its tabs share.
type Attempt struct {
	Account identity.Account `json:"account"`
	Answers Answers          `json:"answers"`
	Method  store.Method     `json:"method"`
	// Unprompted means that a provider may have vouched for the user without asking them anything.
	Unprompted bool `json:"unprompted,omitempty"`
	// StepUpOf is zero for a new sign-in. Proved is what that sign-in has shown so far.
	StepUpOf identity.SignInID `json:"stepUpOf,omitzero"`
	Proved   identity.Proof    `json:"proved,omitzero"`

	Sent Sent `json:"sent,omitzero"`
	// Trouble says why the last message did not go out.
	Trouble Why `json:"trouble,omitempty"`
	Sends   int `json:"sends,omitempty"`
	Tries   int `json:"tries,omitempty"`
	// Offers counts keys offered, to notice a browser that does not keep them.
	Offers int `json:"offers,omitempty"`

	Passed bool `json:"passed,omitempty"`
	// Epoch is the profile's when the challenge was passed.
	Epoch          uint32    `json:"epoch,omitempty"`
	SecondFactorAt time.Time `json:"secondFactorAt,omitzero"`
	// Remember is nil until the user has answered the offer.
	Remember *Remember `json:"remember,omitempty"`

	Finished  bool      `json:"finished,omitempty"`
	ExpiresAt time.Time `json:"expiresAt"`
}

// Sent is the latest code or link. Its digest covers the attempt's token, which
// binds it to the attempt, and keeps a reader of the database from trying all codes.
type Sent struct {
	By        v1alpha1.Challenge `json:"by"`
	Digest    token.Digest       `json:"digest"`
	ExpiresAt time.Time          `json:"expiresAt"`
}

// Remember is the answer to the offer to trust the device.
type Remember struct {
	Yes  bool         `json:"yes"`
	Term profile.Term `json:"term,omitzero"`
	// Replace makes room at the limit.
	Replace identity.DeviceID `json:"replace,omitzero"`
}

// Expiry implements store.Document.
func (a *Attempt) Expiry() time.Time { return a.ExpiresAt }

func (a *Attempt) isStepUp() bool { return a.StepUpOf != identity.SignInID{} }

func (v *Visit) attempts() store.Documents[Attempt, *Attempt] {
	return store.Attempts[Attempt](v.Store)
}

// attempt returns the browser's, or nil.
func (v *Visit) attempt() (*Attempt, error) {
	if v.Attempt == "" {
		return nil, nil
	}
	attempt, err := v.attempts().Get(v.ctx, v.Attempt.Digest(), v.Now())
	if errors.Is(err, store.ErrNotFound) {
		return nil, nil
	}
	return attempt, err
}

// open replaces the browser's attempt.
func (v *Visit) open(attempt *Attempt) error {
	if err := v.Abandon(); err != nil {
		return err
	}
	v.Attempt, attempt.ExpiresAt = token.New(), v.Now().Add(attemptLifetime)
	return v.attempts().Add(v.ctx, v.Attempt.Digest(), attempt)
}

// errAttemptGone means that the attempt ended while this visit was using it.
var errAttemptGone = errors.New("the attempt has ended")

func (v *Visit) amend(edit func(*Attempt)) (*Attempt, error) {
	attempt, err := v.attempts().Change(v.ctx, v.Attempt.Digest(), v.Now(), edit)
	if errors.Is(err, store.ErrNotFound) {
		return nil, errAttemptGone
	}
	return attempt, err
}

// Abandon ends the browser's attempt, if it has one.
func (v *Visit) Abandon() error {
	held := v.Attempt
	if v.Attempt = ""; held == "" {
		return nil
	}
	return v.attempts().Delete(v.ctx, held.Digest())
}

// endWith abandons the attempt and returns a last step.
func (v *Visit) endWith(step Step) (Step, error) { return step, v.Abandon() }

// sessionOf is the token of the sign-in that an attempt leads to. Every tab and
// every retry thus arrives at the same one.
func sessionOf(attempt token.Token) token.Token { return attempt.Derive("sealgate/v1/portal-cookie") }

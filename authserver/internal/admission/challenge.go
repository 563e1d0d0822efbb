package admission

import (
	"cmp"
	"slices"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/factor"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/authserver/internal/vault"
)

const (
	maxTries      = 5
	failureWindow = 24 * time.Hour
)

// Ways to pass that no policy lists.
const (
	byRecoveryCode v1alpha1.Challenge = "RecoveryCode"
	byAdminCode    v1alpha1.Challenge = "AdminCode"
)

// tallies returns the trusted device's own, or else the account's.
func (f *facts) tallies() (failures, sent *profile.Tally) {
	if f.trusted() {
		return &f.device().Failures, &f.device().Sent
	}
	return &f.profile.Failures, &f.profile.Sent
}

func (f *facts) stopped() bool {
	failures, _ := f.tallies()
	return failures.Reached(f.rule.MaxFailedChallenges, f.now)
}

func (v *Visit) askChallenge(f *facts, why Why) (Step, error) {
	if failures, _ := f.tallies(); f.stopped() {
		return v.refuse(f.attempt.Account.Name, Refuse{Why: TooManyFailures, RetryAt: failures.Until})
	}
	if f.profile.Handle == "" {
		// An admin can then find the account by name, and issue a code.
		if err := v.change(f, func(*account.Change) error { return nil }); err != nil {
			return nil, err
		}
	}
	ask := AskChallenge{Attempt: f.attempt, Usable: v.usable(f), ForPage: f.attempt.isStepUp() || f.trusted(), Why: cmp.Or(why, f.attempt.Trouble)}
	if slices.Contains(ask.Usable, v1alpha1.ChallengeSecurityQuestions) {
		ask.Questions = f.profile.Factors.Questions.Asked
	}
	return ask, nil
}

// change edits the account, with the facts brought up to date.
func (v *Visit) change(f *facts, edit account.Edit) error {
	return v.Accounts.Apply(v.ctx, f.attempt.Account.Key(), func(c *account.Change) error {
		f.profile, f.now = c.Profile, c.Now
		c.Profile.Saw(f.attempt.Account)
		return edit(c)
	})
}

// whenChallenged calls act if the attempt is waiting for a challenge.
func (v *Visit) whenChallenged(act func(*facts) (Step, error)) (Step, error) {
	return v.withFacts(func(f *facts) (Step, error) {
		if f.decide() != challenge || f.stopped() {
			return v.Continue()
		}
		return act(f)
	})
}

// try judges one answer. verify runs under the account's lock, after the limit
// has been checked there, and returns what was passed, or "".
func (v *Visit) try(f *facts, wrong Why, verify func() v1alpha1.Challenge) (Step, error) {
	attempt, err := v.amend(func(a *Attempt) { a.Tries++ })
	if err != nil {
		return nil, err
	} else if attempt.Tries > maxTries {
		return v.endWith(AskPassword{Why: TooManyTries})
	}
	var passed v1alpha1.Challenge
	var justStopped bool
	if err := v.change(f, func(c *account.Change) error {
		if f.stopped() {
			return nil
		}
		if passed = verify(); passed != "" {
			c.Record(audit.Entry{Event: audit.ChallengePassed, Detail: string(passed)})
			return nil
		}
		failures, _ := f.tallies()
		failures.Add(failureWindow, c.Now)
		c.Record(audit.Entry{Event: audit.ChallengeFailed})
		if justStopped = f.stopped(); justStopped {
			c.Record(audit.Entry{Event: audit.NewDevicesStopped})
		}
		return nil
	}); err != nil {
		return nil, err
	}
	if justStopped {
		v.Outbox.Warn(f.attempt.Account, v.Occasion(f.attempt.Account.Name).NewDevicesStopped())
	}
	switch {
	case passed == "" && attempt.Tries == maxTries && !f.stopped():
		return v.endWith(AskPassword{Why: TooManyTries})
	case passed == "":
		return v.askChallenge(f, wrong)
	}
	if _, err := v.amend(func(a *Attempt) {
		if a.Passed, a.Epoch, a.Sent, a.Trouble = true, f.profile.Epoch, (Sent{}), ""; passed != v1alpha1.ChallengeSecurityQuestions {
			a.SecondFactorAt = v.Now()
		}
	}); err != nil {
		return nil, err
	}
	return v.Continue()
}

// Code takes any kind: sent, from an authenticator app, for recovery, or from an admin.
func (v *Visit) Code(typed string) (Step, error) {
	return v.whenChallenged(func(f *facts) (Step, error) {
		if factor.Normal(typed) == "" {
			return v.askChallenge(f, WrongAnswer)
		}
		wrong, secret, totp := WrongAnswer, []byte(nil), f.profile.Factors.TOTP
		if totp != nil {
			var err error
			if secret, err = vault.Open(v.Config.RealmKey, vault.TOTPSecret, TOTPOwner(f.profile.Key), totp.Secret); err != nil {
				v.Logger.Error("cannot read a TOTP secret", "user", f.attempt.Account.Name, "error", err)
				wrong = TOTPUnavailable
			}
		}
		return v.try(f, wrong, func() v1alpha1.Challenge {
			sent, usable, current := f.attempt.Sent, v.usable(f), f.profile.Factors.TOTP
			hasTOTP := slices.Contains(usable, v1alpha1.ChallengeTOTP)
			switch {
			case sent.Digest.Matches(v.codeDigest(typed)) && f.now.Before(sent.ExpiresAt) && slices.Contains(usable, sent.By):
				return sent.By
			case hasTOTP && secret != nil && current.Secret == totp.Secret && current.Use(string(secret), typed, f.now):
				return v1alpha1.ChallengeTOTP
			case hasTOTP && current.UseRecoveryCode(typed):
				return byRecoveryCode
			case f.profile.UseAdminCode(typed, f.now):
				return byAdminCode
			}
			return ""
		})
	})
}

// TOTPOwner binds a sealed TOTP secret to its account.
func TOTPOwner(key identity.Key) token.Digest { return token.DigestOf(key.Source, key.Subject) }

func (v *Visit) codeDigest(code string) token.Digest {
	return token.DigestOf(string(v.Attempt), factor.Normal(code))
}

// Answers takes the answers to the security questions.
func (v *Visit) Answers(answers []string) (Step, error) {
	return v.whenChallenged(func(f *facts) (Step, error) {
		if !slices.Contains(v.usable(f), v1alpha1.ChallengeSecurityQuestions) {
			return v.askChallenge(f, "")
		}
		var right bool
		if err := v.Passwords.Hashing(v.ctx, func() { right = f.profile.Factors.Questions.Accepts(answers) }); err != nil {
			return nil, err
		}
		return v.try(f, WrongAnswer, func() v1alpha1.Challenge {
			if right {
				return v1alpha1.ChallengeSecurityQuestions
			}
			return ""
		})
	})
}

// usable leaves out security questions where they would not be enough.
func (v *Visit) usable(f *facts) []v1alpha1.Challenge {
	return slices.DeleteFunc(f.profile.Usable(v.Offered(), &f.attempt.Account), func(c v1alpha1.Challenge) bool {
		return c == v1alpha1.ChallengeSecurityQuestions && f.lacksSecondFactor()
	})
}

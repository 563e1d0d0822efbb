package account

import (
	"fmt"
	"slices"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/factor"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/profile"
)

func (c *Change) added(challenge v1alpha1.Challenge) error {
	c.Profile.Allow(challenge)
	c.Record(audit.Entry{Event: audit.FactorAdded, Detail: string(challenge)})
	return nil
}

// SetTOTP replaces the authenticator app and its recovery codes.
func SetTOTP(totp *factor.TOTP) Edit {
	return func(c *Change) error {
		c.Profile.Factors.TOTP = totp
		c.Profile.Epoch++
		return c.added(v1alpha1.ChallengeTOTP)
	}
}

// SetQuestions replaces the security questions.
func SetQuestions(questions *factor.Questions) Edit {
	return func(c *Change) error {
		c.Profile.Factors.Questions = questions
		c.Profile.Epoch++
		return c.added(v1alpha1.ChallengeSecurityQuestions)
	}
}

// AddPasskey adds the passkey that a browser made in a ceremony.
func AddPasskey(ceremony *factor.Ceremony, reply, name string) Edit {
	return func(c *Change) error {
		factors := &c.Profile.Factors
		if len(factors.Passkeys) >= profile.MaxPasskeys {
			return factor.Mistake(fmt.Sprintf("An account can have %d passkeys. Remove one first.", profile.MaxPasskeys))
		}
		passkey, err := ceremony.NewPasskey(c.Profile.PasskeyOwner(), reply, name, c.Now)
		if err != nil {
			return err
		}
		factors.Passkeys = append(factors.Passkeys, passkey)
		return c.added(v1alpha1.ChallengePasskey)
	}
}

// RemoveFactor removes the authenticator app, the questions, or the passkey with a label.
func RemoveFactor(challenge v1alpha1.Challenge, label string) Edit {
	return func(c *Change) error {
		factors := &c.Profile.Factors
		passkey := slices.IndexFunc(factors.Passkeys, func(passkey *factor.Passkey) bool { return passkey.Label() == label })
		switch {
		case challenge == v1alpha1.ChallengeTOTP && factors.TOTP != nil:
			factors.TOTP = nil
		case challenge == v1alpha1.ChallengeSecurityQuestions && factors.Questions != nil:
			factors.Questions = nil
		case challenge == v1alpha1.ChallengePasskey && passkey >= 0:
			factors.Passkeys = slices.Delete(factors.Passkeys, passkey, passkey+1)
		default:
			return ErrNoSuch
		}
		if challenge != v1alpha1.ChallengePasskey || len(factors.Passkeys) == 0 {
			c.Profile.Disallow(challenge)
		}
		c.Profile.Epoch++
		c.Record(audit.Entry{Event: audit.FactorRemoved, Detail: string(challenge)})
		return nil
	}
}

// ChooseChallenges narrows the offered challenges to those chosen.
func ChooseChallenges(offered []v1alpha1.Challenge, account *identity.Account, chosen []string) Edit {
	return func(c *Change) error {
		possible := c.Profile.Possible(offered, account)
		kept := slices.DeleteFunc(slices.Clone(possible), func(challenge v1alpha1.Challenge) bool { return !slices.Contains(chosen, string(challenge)) })
		if len(kept) == 0 {
			return factor.Mistake("Leave at least one way to confirm that it is you.")
		}
		c.Record(audit.Entry{Event: audit.ChallengesChosen, Detail: fmt.Sprint(kept)})
		if c.Profile.Challenges = kept; len(kept) == len(possible) {
			c.Profile.Challenges = nil
		}
		return nil
	}
}

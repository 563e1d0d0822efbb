package profile

import (
	"slices"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/factor"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/internal/compiled"
)

// MaxPasskeys is how many an account may have.
const MaxPasskeys = 16

// Factors are what a user has enrolled, or been given by an admin.
type Factors struct {
	TOTP      *factor.TOTP      `json:"totp,omitempty"`
	Passkeys  []*factor.Passkey `json:"passkeys,omitempty"`
	Questions *factor.Questions `json:"questions,omitempty"`
	AdminCode *factor.AdminCode `json:"adminCode,omitempty"`
}

// Offered lists the challenges of a policy, the preferred one first.
func Offered(recognition *v1alpha1.Recognition, realm *compiled.Realm) []v1alpha1.Challenge {
	if recognition == nil {
		return nil
	}
	listed := slices.Clone(recognition.Challenges)
	if len(listed) == 0 {
		listed = []v1alpha1.Challenge{v1alpha1.ChallengePasskey, v1alpha1.ChallengeTOTP, v1alpha1.ChallengeEmailCode, v1alpha1.ChallengeEmailLink, v1alpha1.ChallengeSMSCode}
	}
	return slices.DeleteFunc(listed, func(challenge v1alpha1.Challenge) bool {
		return IsMailed(challenge) && realm.SMTP == nil || challenge == v1alpha1.ChallengeSMSCode && realm.SMS == nil
	})
}

// IsMailed reports whether a challenge goes by mail.
func IsMailed(challenge v1alpha1.Challenge) bool {
	return challenge == v1alpha1.ChallengeEmailCode || challenge == v1alpha1.ChallengeEmailLink
}

// IsSent reports whether a challenge begins with a message to the user.
func IsSent(challenge v1alpha1.Challenge) bool {
	return IsMailed(challenge) || challenge == v1alpha1.ChallengeSMSCode
}

// Possible returns those of the offered challenges that the user has the means to pass.
func (p *Profile) Possible(offered []v1alpha1.Challenge, account *identity.Account) []v1alpha1.Challenge {
	has := map[v1alpha1.Challenge]bool{
		v1alpha1.ChallengePasskey:           len(p.Factors.Passkeys) > 0,
		v1alpha1.ChallengeTOTP:              p.Factors.TOTP != nil,
		v1alpha1.ChallengeSecurityQuestions: p.Factors.Questions != nil,
		v1alpha1.ChallengeEmailCode:         account.Email != "",
		v1alpha1.ChallengeEmailLink:         account.Email != "",
		v1alpha1.ChallengeSMSCode:           account.Phone != "",
	}
	return slices.DeleteFunc(slices.Clone(offered), func(challenge v1alpha1.Challenge) bool { return !has[challenge] })
}

// Usable is Possible, less those that the user has turned off. If that leaves
// none they stay off: the user needs a code from an admin.
func (p *Profile) Usable(offered []v1alpha1.Challenge, account *identity.Account) []v1alpha1.Challenge {
	return slices.DeleteFunc(p.Possible(offered, account), func(challenge v1alpha1.Challenge) bool {
		return len(p.Challenges) > 0 && !slices.Contains(p.Challenges, challenge)
	})
}

// Allow turns a challenge on for a user who has narrowed theirs.
func (p *Profile) Allow(challenge v1alpha1.Challenge) {
	if len(p.Challenges) > 0 && !slices.Contains(p.Challenges, challenge) {
		p.Challenges = append(p.Challenges, challenge)
	}
}

// Disallow forgets a challenge whose factor is gone. If it was the only one
// that the user had left on, all apply again.
func (p *Profile) Disallow(challenge v1alpha1.Challenge) {
	p.Challenges = slices.DeleteFunc(p.Challenges, func(c v1alpha1.Challenge) bool { return c == challenge })
}

// UseAdminCode reports whether typed is the admin's code, and uses it up.
func (p *Profile) UseAdminCode(typed string, now time.Time) bool {
	if !p.Factors.AdminCode.Accepts(typed, now) {
		return false
	}
	p.Factors.AdminCode = nil
	return true
}

// PasskeyOwner is the user as passkeys know them.
func (p *Profile) PasskeyOwner() factor.Owner {
	return factor.Owner{Handle: string(p.Handle), Name: p.Name, Passkeys: p.Factors.Passkeys}
}

// HadStrongFactor reports whether a passkey or an authenticator app was enrolled before a time.
func (p *Profile) HadStrongFactor(before time.Time) bool {
	return p.Factors.TOTP != nil && p.Factors.TOTP.AddedAt.Before(before) ||
		slices.ContainsFunc(p.Factors.Passkeys, func(passkey *factor.Passkey) bool { return passkey.AddedAt.Before(before) })
}

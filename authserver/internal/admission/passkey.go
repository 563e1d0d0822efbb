package admission

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/directory"
	"github.com/sealgate/sealgate/authserver/internal/factor"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/authserver/internal/vault"
	"github.com/sealgate/sealgate/internal/upstream"
)

// PasskeyReply is what the page's script sends back for an Invitation.
type PasskeyReply struct {
	State      vault.Sealed
	Credential string
}

var signInBinding = token.DigestOf("sign in with a passkey")

// Party is the portal as passkeys know it.
func (v *Visit) Party() factor.Party {
	realm := v.Config.Realm
	return factor.Party{Host: realm.Portal.Host, Origin: realm.PortalURL.Origin(), Name: realm.Name(), Key: v.Config.RealmKey}
}

// OffersPasskeys reports whether the policy allows them.
func (v *Visit) OffersPasskeys() bool { return slices.Contains(v.Offered(), v1alpha1.ChallengePasskey) }

// InviteToSignIn asks for anyone's passkey.
func (v *Visit) InviteToSignIn() (*factor.Invitation, error) {
	if !v.OffersPasskeys() {
		return nil, factor.ErrPasskey
	}
	return v.Party().InviteToUse(nil, signInBinding, v.Now())
}

// SignInWithPasskey takes a passkey that verified its user as both factors.
func (v *Visit) SignInWithPasskey(reply PasskeyReply, answers Answers) (Step, error) {
	attempt, err := v.verifyAlone(reply)
	if errors.Is(err, factor.ErrPasskey) {
		v.record(audit.SignInRefused, "", err.Error())
		return AskPassword{Why: PasskeyRefused}, nil
	} else if err != nil {
		return nil, err
	}
	attempt.Answers = answers
	return v.begin(attempt)
}

func (v *Visit) verifyAlone(reply PasskeyReply) (*Attempt, error) {
	refused := func(why string) error { return fmt.Errorf("%w: %s", factor.ErrPasskey, why) }
	ceremony, answer, err := v.readAnswer(reply, signInBinding)
	if err != nil {
		return nil, err
	}
	claimed, err := v.Store.ProfileByHandle(v.ctx, token.Parse(answer.Handle()))
	if errors.Is(err, store.ErrNotFound) {
		return nil, refused("it belongs to no account")
	} else if err != nil {
		return nil, err
	}
	// First on a copy, so that only the passkey's owner can cause a write.
	if err := answer.Verify(claimed.PasskeyOwner(), v.Now()); err != nil {
		return nil, err
	}
	if err := v.UseOnce(ceremony); err != nil {
		return nil, err
	}
	owner, err := v.SignIns.Directory().VouchFor(v.ctx, v.Config, claimed.Key, claimed.Grant)
	if errors.Is(err, directory.ErrGone) || errors.Is(err, upstream.ErrCannotRecheck) {
		return nil, refused(err.Error())
	} else if err != nil {
		return nil, err
	}
	err = v.Accounts.Apply(v.ctx, claimed.Key, func(c *account.Change) error {
		if !slices.Contains(c.Profile.Usable(v.Offered(), &owner), v1alpha1.ChallengePasskey) {
			return refused("its account may not use passkeys")
		}
		return answer.Verify(c.Profile.PasskeyOwner(), c.Now)
	})
	return &Attempt{Account: owner, Method: store.ByPasskey, Passed: true, Epoch: claimed.Epoch, SecondFactorAt: v.Now()}, err
}

func (v *Visit) readAnswer(reply PasskeyReply, binding token.Digest) (*factor.Ceremony, *factor.Answer, error) {
	ceremony, err := v.Party().Resume(reply.State, binding, v.Now())
	if err != nil {
		return nil, nil, err
	}
	answer, err := ceremony.ReadAnswer(reply.Credential)
	return ceremony, answer, err
}

// UseOnce refuses a ceremony that has been answered before.
func (v *Visit) UseOnce(ceremony *factor.Ceremony) error {
	retryAt, err := v.Store.Attempt(v.ctx, v.Now(), store.Once(ceremony.Digest(), 2*factor.CeremonyLifetime))
	if err == nil && !retryAt.IsZero() {
		return fmt.Errorf("%w: the reply was used before", factor.ErrPasskey)
	}
	return err
}

// InviteToChallenge asks for one of the passkeys of the attempt's account.
func (v *Visit) InviteToChallenge() (*factor.Invitation, error) {
	f, interruption, err := v.gather()
	if err != nil {
		return nil, err
	} else if interruption != nil || !slices.Contains(v.usable(f), v1alpha1.ChallengePasskey) {
		return nil, factor.ErrPasskey
	}
	return v.Party().InviteToUse(new(f.profile.PasskeyOwner()), v.Attempt.Digest(), v.Now())
}

// Passkey takes a passkey as the answer to a challenge.
func (v *Visit) Passkey(reply PasskeyReply) (Step, error) {
	return v.whenChallenged(func(f *facts) (Step, error) {
		ceremony, answer, err := v.readAnswer(reply, v.Attempt.Digest())
		if err == nil {
			err = v.UseOnce(ceremony)
		}
		if errors.Is(err, factor.ErrPasskey) {
			return v.askChallenge(f, PasskeyRefused)
		} else if err != nil {
			return nil, err
		}
		return v.try(f, PasskeyRefused, func() v1alpha1.Challenge {
			if slices.Contains(v.usable(f), v1alpha1.ChallengePasskey) && answer.Verify(f.profile.PasskeyOwner(), f.now) == nil {
				return v1alpha1.ChallengePasskey
			}
			return ""
		})
	})
}

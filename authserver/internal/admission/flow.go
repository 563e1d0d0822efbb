package admission

import (
	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/device"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

// maxOffers allows for many tabs, and stops a browser that drops keys short of
// its own limit on redirects.
const maxOffers = 12

// Password signs in with a name and a password. Its error may be one of Passwords.Verify's.
func (v *Visit) Password(username, password string, answers Answers) (Step, error) {
	guess, err := v.guess(username, password)
	if err != nil {
		return nil, err
	}
	account, err := v.Passwords.Verify(v.ctx, v.Config, guess)
	if err != nil {
		return nil, err
	}
	v.Verified = &account
	return v.begin(&Attempt{Account: account, Answers: answers, Method: store.ByPassword})
}

// StepUp asks a signed-in user for what the Request's Need requires.
func (v *Visit) StepUp(current *store.SignIn) (Step, error) {
	switch need := v.Need(&current.User); {
	case v.Policy.Recognition == nil && (need.KnownDevice || need.SecondFactorWithin > 0):
		return Refuse{Why: NoRecognition}, nil
	case !current.Private && (need.PrivateComputer || need.KnownDevice):
		return v.FormFor(current, NeedsPrivate)
	}
	if attempt, err := v.attempt(); err != nil {
		return nil, err
	} else if attempt != nil && attempt.StepUpOf == current.ID && !attempt.Finished {
		return v.Continue()
	}
	return v.begin(&Attempt{Account: current.Account, Answers: Answers{Choices: current.Choices}, Method: current.Method, StepUpOf: current.ID})
}

func (v *Visit) begin(attempt *Attempt) (Step, error) {
	if v.Config.KeyStore(attempt.Answers.Private) == nil {
		return nil, signin.ErrNoKeys
	}
	if v.Policy.Recognition == nil {
		// Nothing can come between the password and the sign-in.
		if err := v.Abandon(); err != nil {
			return nil, err
		}
		return v.grant(&facts{attempt: attempt}, admitUnremembered, token.New())
	}
	if err := v.open(attempt); err != nil {
		return nil, err
	}
	step, err := v.Continue()
	asked, isChallenge := step.(AskChallenge)
	if !isChallenge {
		return step, err
	}
	if !asked.ForPage {
		v.record(audit.DeviceUnknown, attempt.Account.Name, "challenged")
	}
	if len(asked.Usable) > 0 && profile.IsSent(asked.Usable[0]) {
		return v.Send(asked.Usable[0])
	}
	return step, nil
}

// Continue takes the browser's attempt as far as it goes without the user. With
// no attempt, the step is AskPassword.
func (v *Visit) Continue() (Step, error) {
	return v.withFacts(func(f *facts) (Step, error) {
		switch next := f.decide(); {
		case next == refuseLocked:
			return v.refuse(f.attempt.Account.Name, Refuse{Why: Locked})
		case next == startAgain:
			return v.endWith(AskPassword{Why: AccountChanged})
		case next == challenge:
			return v.askChallenge(f, "")
		case next == offerToRemember:
			return f.askRemember(""), nil
		case f.lacksKnownDevice() && !next.usesMachine() && f.attempt.isStepUp():
			return v.endWith(Refuse{Why: NotRemembered})
		case next.usesMachine():
			return v.rollAndGrant(f, next)
		default:
			return v.grant(f, next, sessionOf(v.Attempt))
		}
	})
}

// FormFor asks a signed-in user to sign in again.
func (v *Visit) FormFor(current *store.SignIn, why Why) (Step, error) {
	last, err := v.lastUse()
	if err != nil {
		return nil, err
	}
	p, err := v.Store.Profile(v.ctx, current.Key())
	if err != nil {
		return nil, err
	}
	form := last.form(v.Now())
	form.Username, form.Why = p.Login, why
	return form, nil
}

func (v *Visit) refuse(user string, refusal Refuse) (Step, error) {
	v.record(audit.SignInRefused, user, string(refusal.Why))
	return v.endWith(refusal)
}

func (v *Visit) rollAndGrant(f *facts, next plan) (Step, error) {
	outcome, machine, err := v.roll(f.machine != "", device.Turn{User: f.attempt.Account.Key()})
	switch {
	case err != nil:
		return nil, err
	case outcome == device.Refused:
		// Another request moved the key on since it was judged.
		return Reload{}, nil
	case outcome == device.Offered:
		attempt, err := v.amend(func(a *Attempt) { a.Offers++ })
		if err == nil && attempt.Offers > maxOffers {
			return v.endWith(Refuse{Why: KeyNotKept})
		}
		return Confirm{}, err
	}
	if err := v.disarmEarlierUser(machine); err != nil {
		return nil, err
	}
	return v.grant(f, next, sessionOf(v.Attempt))
}

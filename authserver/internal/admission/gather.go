package admission

import (
	"errors"

	"github.com/sealgate/sealgate/authserver/internal/device"
	"github.com/sealgate/sealgate/authserver/internal/directory"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

// withFacts calls act if the attempt still stands and the key raises no alarm.
func (v *Visit) withFacts(act func(*facts) (Step, error)) (Step, error) {
	f, interruption, err := v.gather()
	if err != nil || interruption != nil {
		return interruption, err
	}
	step, err := act(f)
	if errors.Is(err, errAttemptGone) {
		return v.endWith(AskPassword{Why: AttemptEnded})
	}
	return step, err
}

func (v *Visit) gather() (*facts, Step, error) {
	interrupt := func(step Step, err error) (*facts, Step, error) { return nil, step, err }
	attempt, err := v.attempt()
	switch {
	case err != nil:
		return interrupt(nil, err)
	case attempt == nil:
		return interrupt(v.endWith(AskPassword{Why: AttemptEnded}))
	case attempt.Finished:
		return interrupt(v.rejoin())
	}
	if attempt.isStepUp() {
		current, standing, err := v.SignIns.Resume(v.ctx, v.Config, v.Session)
		if err != nil {
			return interrupt(nil, err)
		} else if standing != signin.Live || current.ID != attempt.StepUpOf {
			return interrupt(v.endWith(AskPassword{Why: AttemptEnded}))
		}
		attempt.Proved = current.Proof
	}
	known, err := v.SignIns.Directory().Known(v.ctx, v.Config, attempt.Account.Key(), attempt.Account.Grant)
	if errors.Is(err, directory.ErrGone) || err == nil && known.Credential != attempt.Account.Credential {
		return interrupt(v.endWith(AskPassword{Why: AccountChanged}))
	} else if err != nil {
		return interrupt(nil, err)
	}
	known.Login = attempt.Account.Login
	attempt.Account = known

	f := &facts{rule: v.Policy.Recognition, attempt: attempt, need: v.Need(&attempt.Account.User), mustRecognise: v.MustRecognise, now: v.Now()}
	switch machine, standing, err := v.machine(); {
	case err != nil:
		return interrupt(nil, err)
	case standing == device.Valid:
		f.machine = v.Key.MachineDigest()
	case standing == device.Stale:
		return interrupt(Reload{}, nil)
	case standing == device.Copied && f.enforcing():
		return interrupt(v.raiseAlarm(machine, attempt.Account))
	case standing == device.Copied:
		if err := v.observeCopy(machine, attempt.Account.Name); err != nil {
			return interrupt(nil, err)
		}
	}
	f.profile, err = v.Store.Profile(v.ctx, attempt.Account.Key())
	return f, nil, err
}

// rejoin gives a browser the sign-in of an attempt that another request finished.
func (v *Visit) rejoin() (Step, error) {
	held := v.Attempt
	v.Attempt = ""
	for _, session := range [...]token.Token{sessionOf(held), v.Session} {
		current, standing, err := v.SignIns.Resume(v.ctx, v.Config, session)
		if err != nil {
			return nil, err
		} else if standing == signin.Live {
			v.Session, v.Granted = session, current
			return Done{}, nil
		}
	}
	return AskPassword{}, nil
}

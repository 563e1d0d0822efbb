package rules

import (
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/reason"
)

// Need is what rules require of a sign-in. The zero value requires nothing.
type Need struct {
	PrivateComputer, KnownDevice bool
	// SecondFactorWithin is zero if no second factor is needed.
	SecondFactorWithin time.Duration
}

func needOf(require *v1alpha1.Require) (need Need) {
	if require != nil {
		need.PrivateComputer, need.KnownDevice = require.PrivateComputer, require.KnownDevice
		if within := require.SecondFactorWithin; within != nil {
			need.SecondFactorWithin = within.Duration
		}
	}
	return need
}

// And is met only where both needs are.
func (n Need) And(other Need) Need {
	n.PrivateComputer = n.PrivateComputer || other.PrivateComputer
	n.KnownDevice = n.KnownDevice || other.KnownDevice
	if within := other.SecondFactorWithin; within > 0 && (n.SecondFactorWithin == 0 || within < n.SecondFactorWithin) {
		n.SecondFactorWithin = within
	}
	return n
}

// Judge returns Allowed, or the first thing that a sign-in lacks.
func (n Need) Judge(choices identity.Choices, proof identity.Proof, now time.Time) reason.Reason {
	switch {
	case n.PrivateComputer && !choices.Private:
		return reason.NeedsPrivateComputer
	case n.KnownDevice && proof.KnownDevice.IsZero():
		return reason.NeedsKnownDevice
	case n.SecondFactorWithin > 0 && !now.Before(proof.SecondFactorAt.Add(n.SecondFactorWithin)):
		return reason.NeedsSecondFactor
	}
	return reason.Allowed
}

// Need is what the rules that admit a caller to a request require, under every
// reading of its path. Without a Context, it leaves out whatever hangs on an
// undecided condition: if the check then wants more, NeedAtMost is asked.
func (l *List) Need(method, path string, caller Caller) Need {
	return l.need(method, path, l.metered(caller), false)
}

// NeedAtMost is what any request for a path might require, whatever its method
// and however undecided conditions turn out. It is for a caller with no Context.
func (l *List) NeedAtMost(path string, caller Caller) Need {
	caller = l.metered(caller)
	need, asked := l.need(anyMethod, path, caller, true), set{}
	for _, rule := range l.rules {
		for _, method := range rule.methods {
			if !asked[method] {
				asked[method], need = true, need.And(l.need(method, path, caller, true))
			}
		}
	}
	return need
}

func (l *List) need(method, path string, caller Caller, atMost bool) (need Need) {
	if !l.hasNeeds || !wellFormed(path) {
		return need
	}
	paths := []string{path}
	if l.namesPaths && !plain(path) {
		paths, _ = readings(path)
	}
	// This repeats Judge's evaluations, which have been traced.
	if context := caller.Context; context != nil {
		caller.Context = &Context{Request: context.Request, Groups: context.Groups}
	}
	for _, reading := range paths {
		for said := range l.deciding(method, reading, caller) {
			if said.perhaps && !atMost {
				break
			}
			if said.verdict == reason.Allowed || said.perhaps && said.rule.judge(caller) == reason.Allowed {
				need = need.And(said.rule.need)
			}
		}
	}
	return need
}

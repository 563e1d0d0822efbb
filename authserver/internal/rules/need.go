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
// reading of its path.
func (l *List) Need(method, path string, caller Caller) (need Need) {
	if !l.hasNeeds || !wellFormed(path) {
		return need
	}
	paths := []string{path}
	if l.namesPaths && !plain(path) {
		paths, _ = readings(path)
	}
	for _, reading := range paths {
		for rule := range l.deciding(method, reading) {
			if rule.judge(caller) == reason.Allowed {
				need = need.And(rule.need)
			}
		}
	}
	return need
}

// NeedOfAnyMethod is Need for a request whose method is not known.
func (l *List) NeedOfAnyMethod(path string, caller Caller) Need {
	const unnamed = "_"
	need, asked := l.Need(unnamed, path, caller), set{}
	for _, rule := range l.rules {
		for _, method := range rule.methods {
			if !asked[method] {
				asked[method], need = true, need.And(l.Need(method, path, caller))
			}
		}
	}
	return need
}

package rules

import (
	"iter"

	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/internal/condition"
)

// Match is how far a rule applies to a request.
type Match int

// The matches. The first three leave the request to later rules.
const (
	OtherMethod Match = iota
	OtherPath
	ConditionFalse
	// Covers decides the request, and so does ConditionFailed.
	Covers
	ConditionFailed
	// ConditionUndecided might, for all that is known of the request and the caller.
	ConditionUndecided
)

// Step is one rule, tried on one reading of a path.
type Step struct {
	Method, Path string
	// Rule is an index, or -1 if no rule matched.
	Rule  int
	Match Match
	// Nearly says that the rule's path differs by a final slash, so it can only refuse.
	Nearly bool
	// Verdict is empty unless the rule has a say.
	Verdict reason.Reason
	Err     error
}

// say is what one rule makes of a request.
type say struct {
	verdict reason.Reason
	// rule is nil if none matched.
	rule *rule
	// perhaps says that the rule's condition is undecided.
	perhaps bool
}

// deciding yields the rules that have a say in one reading of a path: those that
// nearly cover it or might cover it, and then the first that does.
func (l *List) deciding(method, path string, caller Caller) iter.Seq[say] {
	return func(yield func(say) bool) {
		for list := l; list != nil; list = list.narrow {
			if !list.walk(method, list.fold(path), caller, yield) {
				return
			}
		}
	}
}

func (l *List) walk(method, path string, caller Caller, yield func(say) bool) bool {
	for i := range l.rules {
		rule, step := &l.rules[i], Step{Method: method, Path: path, Rule: i}
		rule.try(&step, caller)
		caller.Context.trace(&step)
		if step.Verdict == "" {
			continue
		}
		perhaps := step.Match == ConditionUndecided
		if !yield(say{step.Verdict, rule, perhaps}) {
			return false
		}
		// Only the portal, which has no request, looks past a rule that might decide.
		if !step.Nearly && (!perhaps || caller.Context != nil) {
			return true
		}
	}
	caller.Context.trace(&Step{Method: method, Path: path, Rule: -1, Verdict: reason.NoMatchingRule})
	return yield(say{verdict: reason.NoMatchingRule})
}

func (r *rule) try(step *Step, caller Caller) {
	if !r.coversMethod(step.Method) {
		step.Match = OtherMethod
		return
	}
	if !r.coversPath(step.Path) {
		if step.Nearly = r.nearlyCoversPath(step.Path); !step.Nearly {
			step.Match = OtherPath
			return
		}
	}
	result := condition.True
	if r.when != nil {
		result, step.Err = r.test(step.Method, step.Path, caller)
	}
	switch result {
	case condition.True:
		step.Match, step.Verdict = Covers, r.judge(caller)
	case condition.False:
		step.Match = ConditionFalse
	case condition.Undecided:
		step.Match = ConditionUndecided
		step.Verdict, step.Err = undecided(caller)
	case condition.Failed:
		step.Match, step.Verdict = ConditionFailed, reason.ConditionFailed
	}
	caller.Context.fail(step.Rule, step.Err)
}

func (c *Context) trace(step *Step) {
	if c != nil && c.Trace != nil {
		c.Trace(*step)
	}
}

// MayAdmit reports whether some request for a plain path could be allowed. It is
// for a caller with no Context.
func (l *List) MayAdmit(method, path string, caller Caller) bool {
	if !l.hasConditions {
		return l.Judge(method, path, caller).Outcome() == reason.Allow
	}
	if !wellFormed(path) {
		return false
	}
	for said := range l.deciding(method, path, l.metered(caller)) {
		if said.perhaps {
			said.verdict = said.rule.judge(caller)
		}
		if admits := said.verdict.Outcome() == reason.Allow; admits && said.perhaps {
			return true
		} else if !admits && !said.perhaps {
			return false
		}
	}
	return true
}

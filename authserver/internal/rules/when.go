package rules

import (
	"errors"
	"net/http"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/internal/condition"
)

// budget limits the cost of all evaluations for one question, which rules
// and readings multiply. Each costs at least minCost.
const (
	budget  = 5 * condition.MaxCost
	minCost = 20
)

// anyMethod stands for every method that no rule names. It is not a valid one.
const anyMethod = ""

var (
	errBudget     = errors.New("the conditions together cost too much for this request")
	errGroupsLost = errors.New("the user is in more of the groups that conditions test than a cookie can hold")
	errNoRequest  = errors.New("the condition needs a request")
)

// Context is one real request, as conditions need it.
type Context struct {
	condition.Request
	Groups GroupsState
	// Trace, which may be nil, is told of each rule that is tried.
	Trace func(Step)
	// Failure is the first error of a condition.
	Failure *Failure
}

// Failure is a condition's error, which may quote the request.
type Failure struct {
	Rule int
	Err  error
}

// Summary is the error without what CEL quotes, which may be a secret from the
// query or a header. CEL puts that in quotation marks, or after a colon.
func (f *Failure) Summary() string {
	message := f.Err.Error()
	if end := strings.IndexAny(message, `:'"`); end >= 0 {
		message = message[:end]
	}
	return strings.TrimSpace(message)
}

// when is a rule's condition. One that does not compile here, as a newer
// release's might not, fails on every request.
type when struct {
	*condition.Condition
	broken error
}

func newWhen(expression string) *when {
	if expression == "" {
		return nil
	}
	compiled, err := condition.Compile(expression)
	return &when{compiled, err}
}

// HasConditions reports whether a Caller needs a Context.
func (l *List) HasConditions() bool { return l.hasConditions }

// metered gives a caller a fresh budget.
func (l *List) metered(caller Caller) Caller {
	if l.hasConditions {
		caller.spent = new(uint64)
	}
	return caller
}

// test evaluates a rule's condition on one reading of a path. Without a Context,
// whatever depends on the rest of the request is undecided.
func (r *rule) test(method, path string, caller Caller) (condition.Result, error) {
	context := caller.Context
	switch {
	case r.when.broken != nil:
		return condition.Failed, r.when.broken
	case *caller.spent > budget:
		return condition.Failed, errBudget
	}
	// As in a rule's methods, GET covers HEAD.
	if method == http.MethodHead {
		method = http.MethodGet
	}
	facts := &condition.Facts{Method: method, Path: path}
	if context != nil {
		facts.Request = &context.Request
	}
	// To claim no type is not a claim.
	if caller.Passed || caller.DeviceType == v1alpha1.DeviceTypeBrowser {
		facts.DeviceType = caller.DeviceType
	}
	if caller.Passed {
		facts.Caller = &condition.Caller{Device: caller.Device, DeviceGroups: string(caller.DeviceGroups)}
	}
	if user, known := caller.User, facts.Caller; user != nil && known != nil {
		known.Name, known.Email, known.Source, known.Groups = user.Name, user.Email, user.Source, string(user.Groups)
		known.GroupsUnknown = context != nil && context.Groups != GroupsSuffice
	}
	result, cost, err := r.when.Evaluate(facts)
	*caller.spent += max(cost, minCost)
	return result, err
}

// undecided is the verdict while a condition lacks a fact: fetch it if that can be done.
func undecided(caller Caller) (reason.Reason, error) {
	switch {
	case caller.Context == nil:
		return reason.ConditionFailed, errNoRequest
	case !caller.Passed:
		return reason.NoCookie, nil
	case caller.Context.Groups == GroupsOutdated:
		return reason.GroupsChanged, nil
	}
	return reason.ConditionFailed, errGroupsLost
}

func (c *Context) fail(rule int, err error) {
	if c != nil && err != nil && c.Failure == nil {
		c.Failure = &Failure{rule, err}
	}
}

// Package condition compiles and evaluates a rule's "when". The compiler and the
// server use the same code: one to find problems, the other to decide.
package condition

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/google/cel-go/cel"
	"github.com/google/cel-go/common/types"
	"github.com/google/cel-go/ext"
	"github.com/google/cel-go/interpreter"
)

// MaxCost limits one evaluation, in CEL's units: about one per operation.
const MaxCost = 10_000

// Condition is a checked expression. It is safe for concurrent use.
type Condition struct {
	// Groups are all that it tests user.groups for.
	Groups []string

	program cel.Program
	reads   map[string]bool
	// keys holds the names that it looks up in request.headers and request.query.
	keys map[string][]string
}

var environment = sync.OnceValues(func() (*cel.Env, error) {
	options := []cel.EnvOption{ext.Network(), cel.ExtendedValidations(), cel.ParserRecursionLimit(32)}
	for name, kind := range variables {
		options = append(options, cel.Variable(name, kind))
	}
	return cel.NewEnv(options...)
})

// Compile checks an expression's syntax and types.
func Compile(expression string) (*Condition, error) {
	env, err := environment()
	if err != nil {
		return nil, err
	}
	checked, issues := env.Compile(expression)
	if issues.Err() != nil {
		return nil, describe(issues.Errors()[0])
	}
	if !checked.OutputType().IsExactType(cel.BoolType) {
		return nil, fmt.Errorf("gives %s, but must give true or false: compare it with something", checked.OutputType())
	}
	c := &Condition{reads: map[string]bool{}, keys: map[string][]string{}}
	if err := c.survey(checked.NativeRep()); err != nil {
		return nil, err
	}
	if c.program, err = env.Program(checked, cel.CostLimit(MaxCost), cel.EvalOptions(cel.OptOptimize)); err != nil {
		return nil, err
	}
	return c, nil
}

func describe(problem *cel.Error) error {
	message := strings.TrimSuffix(problem.Message, " (in container '')")
	if strings.HasPrefix(message, "undeclared reference") {
		message += "; the variables are " + strings.Join(slices.Sorted(maps.Keys(variables)), ", ")
	}
	if at := problem.Location; at.Line() > 0 {
		return fmt.Errorf("at %d:%d of the expression: %s", at.Line(), at.Column()+1, message)
	}
	return errors.New(message)
}

// ReadsPath reports whether the result can depend on request.path.
func (c *Condition) ReadsPath() bool { return c.reads[requestPath] }

// ReadsCaller reports whether the result can depend on the user or the device.
func (c *Condition) ReadsCaller() bool {
	for name := range c.reads {
		if !strings.HasPrefix(name, "request.") {
			return true
		}
	}
	return false
}

// Result is what an evaluation gives.
type Result int

// The results.
const (
	Failed Result = iota
	True
	False
	// Undecided means that it depends on something that Facts leaves unknown.
	Undecided
)

// Evaluate also returns the cost, and for Failed an error, which may quote the request.
func (c *Condition) Evaluate(facts *Facts) (result Result, cost uint64, err error) {
	value, details, err := c.program.Eval(activation{c, facts})
	if spent := details.ActualCost(); spent != nil {
		cost = *spent
	}
	switch _, cancelled := errors.AsType[interpreter.EvalCancelledError](err); {
	case cancelled:
		return Failed, max(cost, MaxCost), errors.New("the condition costs too much for this request")
	case err != nil:
		return Failed, cost, err
	case types.IsUnknown(value):
		return Undecided, cost, nil
	case value == types.True:
		return True, cost, nil
	case value == types.False:
		return False, cost, nil
	}
	return Failed, cost, errors.New("the result is neither true nor false")
}

package compile

import (
	"fmt"
	"strings"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

// maxListed keeps a condition's message readable.
const maxListed = 5

// Result is what the compiler made of one resource.
type Result struct {
	Ref compiled.Ref
	// Object is what should be in force; nil means nothing.
	Object compiled.Object
	// Problems is empty if Object is the resource exactly as it is written.
	Problems []Problem
	// KeptLastGood means that Object comes from an earlier spec.
	KeptLastGood bool
	// Due is when to compile again though nothing has changed; zero means never.
	Due time.Time
}

// Problem is something wrong with a field, and how to fix it.
type Problem struct {
	Reason  v1alpha1.Reason
	Field   string
	Message string
}

func (p Problem) String() string { return p.Field + ": " + p.Message }

// Condition is the resource's Ready condition.
func (r Result) Condition(generation int64) metav1.Condition {
	ready := metav1.Condition{Type: v1alpha1.ConditionReady, ObservedGeneration: generation}
	if len(r.Problems) == 0 {
		ready.Status, ready.Reason, ready.Message = metav1.ConditionTrue, string(v1alpha1.ReasonCompiled), "In force."
		return ready
	}
	var sentences []string
	for _, problem := range r.Problems[:min(len(r.Problems), maxListed)] {
		sentences = append(sentences, problem.String())
	}
	if more := len(r.Problems) - maxListed; more > 0 {
		sentences = append(sentences, fmt.Sprintf("%d more problems follow", more))
	}
	if r.KeptLastGood {
		sentences = append(sentences, "The last good version stays in force")
	}
	ready.Status, ready.Reason, ready.Message = metav1.ConditionFalse, string(r.Problems[0].Reason), strings.Join(sentences, ". ")+"."
	return ready
}

type problems []Problem

func (p *problems) add(reason v1alpha1.Reason, field, format string, args ...any) {
	*p = append(*p, Problem{Reason: reason, Field: field, Message: fmt.Sprintf(format, args...)})
}

func (p *problems) invalid(field string, err error) {
	p.add(v1alpha1.ReasonInvalidSpec, field, "%v", err)
}

func item(field string, index int) string { return fmt.Sprintf("%s[%d]", field, index) }

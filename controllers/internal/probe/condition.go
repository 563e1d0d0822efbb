package probe

import (
	"errors"
	"fmt"
	"strings"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

// maxCause keeps what a source said from overflowing the condition.
const maxCause = 1000

// Condition sums up one verdict or more. A failure shows without waiting for slower sources.
func Condition(verdicts []Verdict, generation int64) metav1.Condition {
	var failures, pending, working []string
	for _, verdict := range verdicts {
		switch {
		case verdict.Err == nil:
			working = append(working, verdict.Source)
		case errors.Is(verdict.Err, ErrPending):
			pending = append(pending, verdict.Source)
		default:
			failures = append(failures, fmt.Sprintf("Source %s: %.*s.", verdict.Source, maxCause, strings.TrimRight(verdict.Err.Error(), ". ")))
		}
	}
	status, reason, message := metav1.ConditionTrue, v1alpha1.ReasonSourcesAnswered, "No fault found in "+strings.Join(working, ", ")+"."
	if len(failures) > 0 {
		status, reason, message = metav1.ConditionFalse, v1alpha1.ReasonSourceFailed, strings.Join(failures, " ")
	} else if len(pending) > 0 {
		status, reason, message = metav1.ConditionUnknown, v1alpha1.ReasonProbing, "Waiting for "+strings.Join(pending, ", ")+"."
	}
	return metav1.Condition{Type: v1alpha1.ConditionSourcesAvailable, Status: status, Reason: string(reason), Message: message, ObservedGeneration: generation}
}

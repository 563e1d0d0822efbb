package metrics

import "github.com/sealgate/sealgate/authserver/internal/reason"

// Observed counts a request that a policy in force let through only because it observes.
func (m *Metrics) Observed(policy string, wouldBe reason.Reason) {
	m.observed.WithLabelValues(policy, string(wouldBe.Outcome()), string(wouldBe)).Inc()
}

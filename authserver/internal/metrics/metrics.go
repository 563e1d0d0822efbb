// Package metrics is what the auth server tells Prometheus. No label takes its
// value from a request.
package metrics

import (
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
)

// Metrics belongs to one server.
type Metrics struct {
	Refreshes      prometheus.Counter
	SignIns        Results
	HandOffs       Results
	SignOuts       prometheus.Counter
	StoreErrors    prometheus.Counter
	ConfigProblems prometheus.Gauge

	registry *prometheus.Registry
	checks   map[reason.Reason]prometheus.Counter
	latency  prometheus.Histogram
	events   *prometheus.CounterVec
	observed *prometheus.CounterVec
}

// Result is how a sign-in or a hand-off went.
type Result string

// The results.
const (
	Succeeded Result = "succeeded"
	Refused   Result = "refused"
	Throttled Result = "throttled"
	Busy      Result = "busy"
)

// Results counts by result.
type Results map[Result]prometheus.Counter

// New registers every metric at zero.
func New(config *snapshot.Holder, revocations *revocation.Feed, now func() time.Time) *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		stateCollector{config, revocations, now})
	with := promauto.With(registry)
	counter := func(name, help string) prometheus.Counter {
		return with.NewCounter(prometheus.CounterOpts{Name: name, Help: help})
	}
	results := func(name, help string, possible ...Result) Results {
		vector, counters := with.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, []string{"result"}), Results{}
		for _, result := range possible {
			counters[result] = vector.WithLabelValues(string(result))
		}
		return counters
	}
	m := &Metrics{
		Refreshes:   counter("sealgate_cookie_refreshes_total", "Cookies sealed again in a check."),
		SignIns:     results("sealgate_sign_ins_total", "Passwords submitted.", Succeeded, Refused, Throttled, Busy),
		HandOffs:    results("sealgate_handoffs_total", "Tickets presented to a protected host.", Succeeded, Refused),
		SignOuts:    counter("sealgate_sign_outs_total", "Sign-ins ended by their user."),
		StoreErrors: counter("sealgate_store_errors_total", "Database operations that failed."),
		ConfigProblems: with.NewGauge(prometheus.GaugeOpts{
			Name: "sealgate_config_problems", Help: "Problems in the configuration files, or compiled Secrets that cannot be read.",
		}),
		registry: registry,
		checks:   map[reason.Reason]prometheus.Counter{},
		latency: with.NewHistogram(prometheus.HistogramOpts{
			Name: "sealgate_check_duration_seconds", Help: "Time to decide a check.", Buckets: prometheus.ExponentialBuckets(4e-6, 4, 7),
		}),
	}
	checks := with.NewCounterVec(prometheus.CounterOpts{Name: "sealgate_checks_total", Help: "Checks answered."}, []string{"outcome", "reason"})
	for _, why := range reason.All() {
		m.checks[why] = checks.WithLabelValues(string(why.Outcome()), string(why))
	}
	m.observed = with.NewCounterVec(prometheus.CounterOpts{
		Name: "sealgate_observed_refusals_total", Help: "Requests that passed only because their policy observes.",
	}, []string{"policy", "outcome", "reason"})
	m.events = with.NewCounterVec(prometheus.CounterOpts{Name: "sealgate_audit_events_total", Help: "Entries in the audit log."}, []string{"event"})
	for _, event := range audit.Events() {
		m.events.WithLabelValues(string(event))
	}
	return m
}

// Checked records a check.
func (m *Metrics) Checked(why reason.Reason, took time.Duration) {
	m.checks[why].Inc()
	m.latency.Observe(took.Seconds())
}

// Audited counts an entry of the audit log.
func (m *Metrics) Audited(event audit.Event) { m.events.WithLabelValues(string(event)).Inc() }

// Handler serves the metrics.
func (m *Metrics) Handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})
}

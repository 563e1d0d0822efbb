package metrics

import (
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
)

var (
	policies = prometheus.NewDesc("sealgate_policies", "AuthPolicies in force.", nil, nil)
	feedLag  = prometheus.NewDesc("sealgate_revocation_feed_lag_seconds", "Time since revocations were last read.", nil, nil)
	keyAge   = prometheus.NewDesc("sealgate_key_age_seconds", "Time since the current key took over.", []string{"keystore"}, nil)
	runway   = prometheus.NewDesc("sealgate_key_runway_seconds", "Time until the published keys run out; negative once they have.", []string{"keystore"}, nil)
)

// stateCollector reads its gauges when it is scraped.
type stateCollector struct {
	config      *snapshot.Holder
	revocations *revocation.Feed
	now         func() time.Time
}

func (stateCollector) Describe(out chan<- *prometheus.Desc) {
	for _, description := range []*prometheus.Desc{policies, feedLag, keyAge, runway} {
		out <- description
	}
}

func (s stateCollector) Collect(out chan<- prometheus.Metric) {
	gauge := func(description *prometheus.Desc, value float64, labels ...string) {
		out <- prometheus.MustNewConstMetric(description, prometheus.GaugeValue, value, labels...)
	}
	config, now := s.config.Current(), s.now()
	gauge(policies, float64(config.PolicyCount()))
	if s.revocations.Loaded() {
		gauge(feedLag, s.revocations.Lag(now).Seconds())
	}
	for _, store := range config.KeyStores() {
		gauge(keyAge, now.Sub(store.Current(now).Start).Seconds(), store.Name)
		gauge(runway, store.PublishedUntil().Sub(now).Seconds(), store.Name)
	}
}

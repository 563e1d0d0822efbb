package controllers

import (
	"github.com/prometheus/client_golang/prometheus"

	"github.com/sealgate/sealgate/internal/compiled"
)

type metrics struct {
	registry       *prometheus.Registry
	leader         prometheus.Gauge
	publishedUntil *prometheus.GaugeVec
	repairs        prometheus.Counter
}

func newMetrics() *metrics {
	m := &metrics{
		registry: prometheus.NewRegistry(),
		leader: prometheus.NewGauge(prometheus.GaugeOpts{
			Name: "sealgate_operator_leader",
			Help: "1 once this operator has taken over, 0 on a standby.",
		}),
		publishedUntil: prometheus.NewGaugeVec(prometheus.GaugeOpts{
			Name: "sealgate_operator_keys_published_until_timestamp_seconds",
			Help: "When a KeyStore's published keys run out.",
		}, []string{"keystore"}),
		repairs: prometheus.NewCounter(prometheus.CounterOpts{
			Name: "sealgate_operator_repairs_total",
			Help: "Compiled Secrets that were edited or deleted, and written again.",
		}),
	}
	m.registry.MustRegister(m.leader, m.publishedUntil, m.repairs)
	return m
}

func (m *metrics) observe(ref compiled.Ref, inForce compiled.Object) {
	if store, ok := inForce.(*compiled.KeyStore); ok {
		m.publishedUntil.WithLabelValues(ref.Name).Set(float64(store.Ring.PublishedUntil().Unix()))
	} else if ref.Kind == compiled.KindKeyStore {
		m.publishedUntil.DeleteLabelValues(ref.Name)
	}
}

package controllers

import (
	"fmt"
	"net"
	"net/http"
	"slices"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	ctrlmetrics "sigs.k8s.io/controller-runtime/pkg/metrics"
)

const adminTimeout = 5 * time.Second

func adminServer(listener net.Listener, metrics *metrics, informers []cache.Informer) *manager.Server {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(prometheus.Gatherers{ctrlmetrics.Registry, metrics.registry}, promhttp.HandlerOpts{}))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { _, _ = fmt.Fprintln(w, "ok") })
	// A standby is ready too, or a rolling update would wait for ever.
	mux.HandleFunc("GET /readyz", func(w http.ResponseWriter, _ *http.Request) {
		if slices.ContainsFunc(informers, func(informer cache.Informer) bool { return !informer.HasSynced() }) {
			http.Error(w, "still reading the cluster", http.StatusServiceUnavailable)
			return
		}
		_, _ = fmt.Fprintln(w, "ok")
	})
	return &manager.Server{
		Name:            "admin",
		Listener:        listener,
		Server:          &http.Server{Handler: mux, ReadTimeout: adminTimeout, WriteTimeout: 30 * time.Second, IdleTimeout: 2 * time.Minute},
		ShutdownTimeout: new(adminTimeout),
	}
}

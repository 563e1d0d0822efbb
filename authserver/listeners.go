package authserver

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/sealgate/sealgate/authserver/internal/check"
	"github.com/sealgate/sealgate/authserver/internal/portal"
)

// shutdownTimeout is how long requests in flight get to finish.
const shutdownTimeout = 10 * time.Second

type service struct {
	name     string
	listener net.Listener
	serve    func(net.Listener) error
	shutDown func(context.Context) error
}

// serve runs every listener until ctx ends or one of them fails.
func (s *server) serve(ctx context.Context) error {
	tasks, ctx := errgroup.WithContext(ctx)
	checkServer, portalServer, adminServer := check.NewServer(s.checker()), portal.NewServer(s.portal()), s.adminServer(ctx)
	for _, service := range []service{
		{"check", s.Check, checkServer.Serve, checkServer.ShutdownWithContext},
		{"portal", s.Portal, portalServer.Serve, portalServer.Shutdown},
		{"admin", s.Admin, adminServer.Serve, adminServer.Shutdown},
	} {
		s.Logger.Info("listening", "listener", service.name, "address", service.listener.Addr())
		tasks.Go(func() error {
			if err := service.serve(service.listener); ctx.Err() == nil {
				return fmt.Errorf("the %s listener stopped: %w", service.name, err)
			}
			return nil
		})
		tasks.Go(func() error {
			<-ctx.Done()
			// A server that has not begun to serve yet would not close it.
			defer service.listener.Close()
			deadline, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
			defer cancel()
			if err := service.shutDown(deadline); errors.Is(err, context.DeadlineExceeded) {
				s.Logger.Warn("stopped with connections still open", "listener", service.name)
			}
			return nil
		})
	}
	return tasks.Wait()
}

// adminServer counts as ready without a Realm, so that an install can finish
// before its resources exist. Checks then deny.
func (s *server) adminServer(serving context.Context) *http.Server {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", s.metrics.Handler())
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	mux.HandleFunc("GET /readyz", func(w http.ResponseWriter, _ *http.Request) {
		switch {
		case serving.Err() != nil:
			http.Error(w, "shutting down", http.StatusServiceUnavailable)
		case !s.holder.Loaded():
			http.Error(w, "the configuration has not been read yet", http.StatusServiceUnavailable)
		case !s.revocations.Loaded():
			http.Error(w, "the revocations have not been read yet", http.StatusServiceUnavailable)
		default:
			fmt.Fprintln(w, "ok")
		}
	})
	return &http.Server{Handler: mux, ReadTimeout: 10 * time.Second, WriteTimeout: 30 * time.Second, IdleTimeout: 2 * time.Minute}
}

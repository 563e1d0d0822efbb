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

// serve runs every listener until wanted ends and the drain is over, or one of them fails.
func (s *server) serve(wanted context.Context) error {
	drained, endDrain := context.WithCancel(context.WithoutCancel(wanted))
	defer endDrain()
	tasks, ctx := errgroup.WithContext(drained)
	tasks.Go(func() error {
		defer endDrain()
		s.drain(ctx, wanted)
		return nil
	})
	for _, service := range s.services(func() error { return s.ready(wanted) }) {
		s.Logger.Info("listening", "listener", service.name, "address", service.listener.Addr())
		tasks.Go(func() error {
			if service.listener != s.Admin && !s.awaitLoaded(ctx, service.listener) {
				return nil
			}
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

// drain returns Drain after wanted ends, which gives balancers time to see that the replica is not ready.
func (s *server) drain(ctx, wanted context.Context) {
	select {
	case <-ctx.Done():
	case <-wanted.Done():
		if s.Drain > 0 && s.loaded() {
			s.Logger.Info("draining", "duration", s.Drain)
			pause(ctx, s.Drain)
		}
	}
}

func (s *server) services(ready func() error) []service {
	checker := s.checker()
	checkServer, portalServer, adminServer := check.NewServer(checker), portal.NewServer(s.portal()), s.adminServer(ready)
	serveChecks := func(listener net.Listener) error { return checkServer.Serve(check.Listen(listener, s.tls)) }
	services := []service{
		{"check", s.Check, serveChecks, checkServer.ShutdownWithContext},
		{"portal", s.Portal, portalServer.Serve, portalServer.Shutdown},
		{"admin", s.Admin, adminServer.Serve, adminServer.Shutdown},
	}
	if s.GRPC == nil {
		return services
	}
	grpcServer := check.NewGRPCServer(checker, s.tls, ready)
	return append(services, service{"grpc", s.GRPC, grpcServer.Serve, func(deadline context.Context) error {
		defer context.AfterFunc(deadline, grpcServer.Stop)()
		grpcServer.GracefulStop()
		return deadline.Err()
	}})
}

// ready does not wait for a Realm, so that an install can finish before its
// resources exist. Checks then deny.
func (s *server) ready(serving context.Context) error {
	switch {
	case serving.Err() != nil:
		return errors.New("shutting down")
	case !s.holder.Loaded():
		return errors.New("the configuration has not been read yet")
	case !s.revocations.Loaded():
		return errors.New("the revocations have not been read yet")
	case !s.keySets.Warm():
		return errors.New("a partner's JWKS has not been tried yet")
	}
	return nil
}

func (s *server) adminServer(ready func() error) *http.Server {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", s.metrics.Handler())
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	mux.HandleFunc("GET /readyz", func(w http.ResponseWriter, _ *http.Request) {
		if err := ready(); err != nil {
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ok")
	})
	return &http.Server{Handler: mux, ReadTimeout: 10 * time.Second, WriteTimeout: 30 * time.Second, IdleTimeout: 2 * time.Minute}
}

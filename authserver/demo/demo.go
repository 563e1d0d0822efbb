// Package demo runs the real auth server behind a small proxy, with two sample
// apps, so that Sealgate can be tried with nothing else installed.
package demo

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/sealgate/sealgate/authserver"
)

// Config configures Run.
type Config struct {
	// Port is the loopback port that browsers use. Zero picks a free one.
	Port uint16
	// Logger receives the logs of the server and the proxy. Nil discards them.
	Logger *slog.Logger
	// Ready is called once, as soon as it is possible to sign in. It must be set.
	Ready func(Guide)
	// Sent, if set, is called with each mail and text message, one at a time.
	Sent func(Message)
	// Program is how to run sealgate from another terminal. Empty means "sealgate".
	Program string
}

// Run serves the demo until ctx ends, then removes its files and returns nil.
func Run(ctx context.Context, config Config) (err error) {
	logger := config.Logger
	if logger == nil {
		logger = slog.New(slog.DiscardHandler)
	}
	front, err := listenFront(config.Port)
	if err != nil {
		return err
	}
	defer closeAll(front)
	back, err := listenBack()
	if err != nil {
		return err
	}
	defer closeAll(back.all())

	dir, err := os.MkdirTemp("", "sealgate-demo-")
	if err != nil {
		return fmt.Errorf("making the demo's folder: %w", err)
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	guide := Guide{
		Port: portOf(front[0]), Password: newPassword(), Program: cmp.Or(config.Program, "sealgate"),
		ConfigDir: filepath.Join(dir, "config"), DataDir: filepath.Join(dir, "data"),
	}
	inbox := &inbox{sent: config.Sent}
	closeInbox, err := inbox.open()
	if err != nil {
		return err
	}
	defer closeInbox()
	if err := writeManifests(guide, inbox); err != nil {
		return err
	}

	// The zero Transport ignores HTTP_PROXY, which must not see loopback traffic.
	transport := &http.Transport{DisableCompression: true, ResponseHeaderTimeout: time.Minute}
	server := &http.Server{
		Handler:           newProxy(guide, inbox, back.check.Addr().String(), back.portal.Addr().String(), transport, logger),
		ReadHeaderTimeout: 10 * time.Second,
		ErrorLog:          slog.NewLogLogger(logger.Handler(), slog.LevelWarn),
	}

	tasks, running := errgroup.WithContext(ctx)
	tasks.Go(func() error {
		return authserver.Run(running, authserver.Config{
			ConfigDir: guide.ConfigDir,
			DataDir:   guide.DataDir,
			Namespace: "sealgate",
			Check:     back.check,
			Portal:    back.portal,
			Admin:     back.admin,
			Logger:    logger,
		})
	})
	for _, listener := range front {
		tasks.Go(func() error {
			if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
				return fmt.Errorf("serving the demo: %w", err)
			}
			return nil
		})
	}
	tasks.Go(func() error {
		if awaitReady(running, transport, back.admin.Addr()) {
			config.Ready(guide)
		}
		<-running.Done()
		defer transport.CloseIdleConnections()
		// Not Shutdown, which would wait for the spare connections that browsers open.
		return server.Close()
	})
	if err := tasks.Wait(); ctx.Err() == nil || !errors.Is(err, context.Canceled) {
		return err
	}
	return nil
}

// awaitReady returns false if ctx ends first.
func awaitReady(ctx context.Context, transport http.RoundTripper, admin net.Addr) bool {
	for {
		response, err := transport.RoundTrip(newGet(ctx, admin.String(), "/readyz"))
		if err == nil {
			_ = response.Body.Close()
			if response.StatusCode == http.StatusOK {
				return true
			}
		}
		select {
		case <-ctx.Done():
			return false
		case <-time.After(50 * time.Millisecond):
		}
	}
}

// newPassword returns 60 random bits in a form that is easy to copy or type.
func newPassword() string {
	return strings.ToLower(rand.Text()[:12])
}

//go:build e2e

package soak_test

import (
	"errors"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/postgres"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

func TestAReplicaWaitsForItsDatabaseAndDrainsWhileItHangs(t *testing.T) {
	t.Parallel()
	database := postgres.Start(t)
	link, databaseURL := relayURL(t, database.URL)
	s := stack.Start(t, stack.Options{Manifests: manifests(100, "alice"), ServeFlags: []string{"--database", databaseURL, "--drain", "2s"}})
	c := client{Browser: s.Browser(t), front: s.Proxy, user: "alice"}
	expect.NoError(t, c.arrived(c.signIn(c.credentials("private"), "")))

	expect.NoError(t, s.Server.Kill())
	database.Stop(t)
	s.LaunchServer(t)
	s.AwaitLog(t, "waiting for the database")
	s.Server.Await(t, "it is alive", func() error {
		_, err := s.Admin("/healthz")
		return err
	})
	if _, err := s.Admin("/readyz"); err == nil {
		t.Error("it is ready without the revocations")
	}
	// A denial would be final, whereas nginx tries another replica before it answers 500.
	if page, err := c.fetch(shop); err != nil || page.Status != http.StatusInternalServerError {
		t.Errorf("a check before it is ready: %v, %v", page, err)
	}
	database.Restart(t)
	s.AwaitReady(t)

	defer link.stall()()
	wait.Until(t, "the connection is found to be hung", func() error {
		expect.NoError(t, c.arrived(c.fetch(shop)))
		if !strings.Contains(s.Server.Output(), `task="read revocations"`) {
			return errors.New("it is not")
		}
		return nil
	})
	signalled := time.Now()
	expect.NoError(t, s.Server.Terminate())
	s.AwaitLog(t, "draining")
	if _, err := s.Admin("/readyz"); err == nil {
		t.Error("it is ready while it drains")
	}
	wait.Until(t, "it stops serving", func() error {
		if c.arrived(c.fetch(shop)) == nil {
			return errors.New("it has not")
		}
		return nil
	})
	if served := time.Since(signalled); served < 2*time.Second {
		t.Errorf("it served for only %v after SIGTERM", served)
	}
	expect.NoError(t, s.Server.Wait())
}

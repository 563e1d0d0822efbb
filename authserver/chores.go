package authserver

import (
	"context"
	"sync"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/notice"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/signin"
)

const (
	// revalidateInterval is a safety net: a change to the Realm starts a round at once.
	revalidateInterval = 2 * time.Minute
	pruneInterval      = time.Minute
	// pruneMargin keeps expired rows for replicas whose clocks lag.
	pruneMargin = 5 * time.Minute
	retryAfter  = 2 * time.Second
	// databaseTimeout is when a connection is taken to be hung.
	databaseTimeout = 3 * time.Second
)

// chore is work that is done again and again in the background.
type chore struct {
	name           string
	every, timeout time.Duration
	// backOff means that a failure does not bring the next run forward.
	backOff bool
	// wake, if set, brings the next run forward.
	wake <-chan struct{}
	do   func(context.Context) error
}

// runChores returns once ctx has ended and what was queued is written.
func (s *server) runChores(ctx context.Context) error {
	flush := func(ctx context.Context) error { return s.sightings.Flush(ctx, s.store) }
	newRealm := make(chan struct{}, 1)
	var running sync.WaitGroup
	for _, c := range []chore{
		{name: "read revocations", every: revocation.PollInterval, timeout: databaseTimeout, do: s.catchUp},
		{name: "record use of sign-ins", every: signin.FlushInterval, timeout: 10 * time.Minute, do: flush},
		{name: "revalidate sign-ins", every: revalidateInterval, timeout: 10 * time.Minute, wake: newRealm, do: s.revalidate},
		{name: "send warnings", every: notice.FlushInterval, timeout: time.Minute, do: s.sendWarnings},
		{name: "log what admins did", every: time.Second, timeout: 10 * time.Second, do: s.drainAudit},
		{name: "prune expired rows", every: pruneInterval, timeout: time.Minute, do: s.prune},
	} {
		running.Go(func() { s.repeat(ctx, c) })
	}
	running.Go(func() { s.followRealm(ctx, newRealm) })
	running.Go(func() { s.keySets.Run(ctx) })
	running.Wait()

	last, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownTimeout)
	defer cancel()
	brief, cancelBrief := context.WithTimeout(last, databaseTimeout)
	defer cancelBrief()
	if err := flush(brief); err != nil {
		s.Logger.Warn("the last uses of sign-ins were not recorded", "error", err)
	}
	// Abandon records whatever this leaves.
	_ = s.sendWarnings(last)
	s.outbox.Abandon()
	return nil
}

// repeat logs when a chore starts to fail and when it recovers, not each try.
func (s *server) repeat(ctx context.Context, c chore) {
	failing := false
	for {
		wait := c.every
		if failing && !c.backOff {
			wait = min(wait, retryAfter)
		}
		select {
		case <-ctx.Done():
			return
		case <-c.wake:
		case <-time.After(wait):
		}
		attempt, cancel := context.WithTimeout(ctx, c.timeout)
		err := c.do(attempt)
		cancel()
		switch {
		case ctx.Err() != nil:
		case err != nil && !failing:
			s.Logger.Error("a background task is failing, and will be retried", "task", c.name, "error", err)
		case err == nil && failing:
			s.Logger.Info("a background task works again", "task", c.name)
		}
		failing = err != nil
	}
}

func (s *server) catchUp(ctx context.Context) error { return s.revocations.CatchUp(ctx, time.Now()) }

func (s *server) sendWarnings(ctx context.Context) error {
	return s.outbox.Flush(ctx, s.holder.Current().Realm)
}

func (s *server) drainAudit(ctx context.Context) error { return s.store.DrainAudit(ctx, s.audit) }

// revalidate does nothing without a Realm: that is an outage, not a refusal.
func (s *server) revalidate(ctx context.Context) error {
	if config := s.holder.Current(); config.Realm != nil {
		return s.signIns.Revalidate(ctx, config)
	}
	return nil
}

func (s *server) prune(ctx context.Context) error {
	before := time.Now().Add(-pruneMargin)
	s.revocations.Forget(before)
	return s.store.Prune(ctx, before)
}

package authserver

import (
	"context"
	"errors"
	"net"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/store"
)

const (
	// startPatience is how long connections wait for a replica that is starting.
	startPatience = 5 * time.Second
	startPoll     = 10 * time.Millisecond
	reconnectWait = 500 * time.Millisecond
)

// awaitDatabase upgrades the schema and reads the revocations. It tries again
// while the database is down, and gives up if it refuses.
func (s *server) awaitDatabase(ctx context.Context) error {
	for waiting := false; ; waiting = true {
		err := s.store.Migrate(ctx)
		if err == nil {
			attempt, cancel := context.WithTimeout(ctx, time.Minute)
			err = s.catchUp(attempt)
			cancel()
		} else if !errors.Is(err, store.ErrUnreachable) {
			return err
		}
		if err == nil || ctx.Err() != nil {
			return err
		}
		if !waiting {
			s.Logger.Error("waiting for the database; not ready until it answers", "error", err)
			close(s.delayed)
		}
		pause(ctx, reconnectWait)
	}
}

func (s *server) loaded() bool { return s.holder.Loaded() && s.revocations.Loaded() }

// awaitLoaded reports whether the replica became able to answer before ctx ended.
// A proxy would pass a denial on to its user, so until then connections wait, or
// if that takes long are closed, which makes the proxy try another replica.
func (s *server) awaitLoaded(ctx context.Context, listener net.Listener) bool {
	interruptible, canTurnAway := listener.(interface{ SetDeadline(time.Time) error })
	for began := time.Now(); !s.loaded() && ctx.Err() == nil; {
		late := time.Since(began) > startPatience
		select {
		case <-s.delayed:
			late = true
		default:
		}
		if late && canTurnAway && interruptible.SetDeadline(time.Now().Add(startPoll)) == nil {
			conn, err := listener.Accept()
			if _ = interruptible.SetDeadline(time.Time{}); err == nil {
				_ = conn.Close()
				continue
			}
		}
		pause(ctx, startPoll)
	}
	return ctx.Err() == nil
}

func pause(ctx context.Context, length time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(length):
	}
}

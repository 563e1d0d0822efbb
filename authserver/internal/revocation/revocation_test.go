package revocation

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
)

var (
	now                   = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	ended, changed, other = identity.SignInID{1}, identity.SignInID{2}, identity.SignInID{3}
)

func TestFeed(t *testing.T) {
	log, read := []Entry{{1, ended, Forever, now.Add(time.Hour)}}, 0
	feed := NewFeed(func(_ context.Context, after int64) ([]Entry, error) {
		read += len(log[after:])
		return log[after:], nil
	})
	_ = feed.CatchUp(t.Context(), now)
	log = append(log, Entry{2, changed, 2, now.Add(2 * time.Hour)}, Entry{3, ended, 1, now.Add(time.Hour)})
	_ = feed.CatchUp(t.Context(), now)
	if read != len(log) {
		t.Errorf("read %d entries of %d", read, len(log))
	}

	feed.Forget(now.Add(time.Hour))
	if !feed.Covers(ended, 5) {
		t.Error("an ended sign-in came back before its expiry")
	}
	feed.Forget(now.Add(time.Hour + time.Second))
	if feed.Covers(ended, 5) || feed.Covers(other, 0) {
		t.Error("the feed holds too much")
	}
	if !feed.Covers(changed, 1) || feed.Covers(changed, 2) {
		t.Error("only revisions below the entry's are refused")
	}
}

func TestFailedReadIsNotCatchingUp(t *testing.T) {
	down := errors.New("the database is down")
	failure := down
	feed := NewFeed(func(context.Context, int64) ([]Entry, error) { return nil, failure })
	if err := feed.CatchUp(t.Context(), now); !errors.Is(err, down) || feed.Loaded() {
		t.Errorf("got %v, loaded %v", err, feed.Loaded())
	}
	failure = nil
	_ = feed.CatchUp(t.Context(), now)
	failure = down
	_ = feed.CatchUp(t.Context(), now.Add(time.Minute))
	if lag := feed.Lag(now.Add(time.Minute)); !feed.Loaded() || lag != time.Minute {
		t.Errorf("loaded %v, lag %v", feed.Loaded(), lag)
	}
}

func TestAHungReadHoldsUpNeitherChecksNorACallerThatGivesUp(t *testing.T) {
	hung := make(chan struct{})
	feed := NewFeed(func(ctx context.Context, _ int64) ([]Entry, error) {
		close(hung)
		<-ctx.Done()
		return nil, ctx.Err()
	})
	go func() { _ = feed.CatchUp(t.Context(), now) }()
	<-hung
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := feed.CatchUp(cancelled, now); !errors.Is(err, context.Canceled) || feed.Covers(other, 0) {
		t.Errorf("got %v", err)
	}
}

// Package revocation keeps in memory which cookies are refused before their time.
package revocation

import (
	"context"
	"maps"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
)

// Forever as a MinRevision ends a sign-in.
const Forever = math.MaxInt32

// PollInterval is how often a replica should call CatchUp.
const PollInterval = 250 * time.Millisecond

// StaleAfter is how long a replica goes on refreshing cookies without hearing
// from the feed. After that it cannot know of a sign-out, so sign-ins age out.
const StaleAfter = 3 * time.Minute

// Entry refuses a sign-in's cookies below a revision.
type Entry struct {
	// Position rises in the order in which entries were committed.
	Position    int64
	SignIn      identity.SignInID
	MinRevision uint32
	// KeepUntil is the sign-in's absolute expiry.
	KeepUntil time.Time
}

// PageSize keeps each read short, so that a replica that is far behind still makes progress.
const PageSize = 5000

// Reader returns up to PageSize entries after a position, in order.
type Reader func(ctx context.Context, after int64) ([]Entry, error)

// Feed is a replica's copy of the entries.
type Feed struct {
	read Reader
	// caughtUpAt is in Unix milliseconds.
	caughtUpAt atomic.Int64

	// resumedAt is when reading first worked, or worked again. It is zero while reading fails.
	resumedAt atomic.Int64

	// reading is a lock that a caller can give up on.
	reading  chan struct{}
	position int64

	mu      sync.RWMutex
	entries map[identity.SignInID]kept
}

type kept struct {
	minRevision uint32
	untilUnix   int64
}

// NewFeed returns a feed that is not Loaded.
func NewFeed(read Reader) *Feed {
	return &Feed{read: read, reading: make(chan struct{}, 1), entries: map[identity.SignInID]kept{}}
}

// CatchUp reads what is new.
func (f *Feed) CatchUp(ctx context.Context, now time.Time) error {
	select {
	case f.reading <- struct{}{}:
		defer func() { <-f.reading }()
	case <-ctx.Done():
		return ctx.Err()
	}
	for more := true; more; {
		entries, err := f.read(ctx, f.position)
		if err != nil {
			f.resumedAt.Store(0)
			return err
		}
		for _, entry := range entries {
			f.mu.Lock()
			f.entries[entry.SignIn] = kept{max(entry.MinRevision, f.entries[entry.SignIn].minRevision), entry.KeepUntil.Unix()}
			f.mu.Unlock()
			f.position = entry.Position
		}
		more = len(entries) == PageSize
	}
	f.caughtUpAt.Store(now.UnixMilli())
	f.resumedAt.CompareAndSwap(0, now.UnixMilli())
	return nil
}

// Forget drops the entries of sign-ins that expired before a time.
func (f *Feed) Forget(before time.Time) {
	f.mu.Lock()
	defer f.mu.Unlock()
	maps.DeleteFunc(f.entries, func(_ identity.SignInID, entry kept) bool { return entry.untilUnix < before.Unix() })
}

// Covers reports whether a cookie is refused.
func (f *Feed) Covers(id identity.SignInID, revision uint32) bool {
	f.mu.RLock()
	defer f.mu.RUnlock()
	return revision < f.entries[id].minRevision
}

// Ended reports whether all of a sign-in's cookies are refused, whatever their revision.
func (f *Feed) Ended(id identity.SignInID) bool { return f.Covers(id, Forever-1) }

// Loaded reports whether the feed has ever caught up.
func (f *Feed) Loaded() bool { return f.caughtUpAt.Load() != 0 }

// Lag is the time since the feed last caught up.
func (f *Feed) Lag(now time.Time) time.Duration { return now.Sub(time.UnixMilli(f.caughtUpAt.Load())) }

// Unbroken is how long the feed has been read without a failure.
func (f *Feed) Unbroken(now time.Time) time.Duration {
	if since := f.resumedAt.Load(); since != 0 {
		return max(now.Sub(time.UnixMilli(since)), 0)
	}
	return 0
}

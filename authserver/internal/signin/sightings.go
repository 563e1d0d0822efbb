package signin

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/store"
)

// FlushInterval is how often Sightings should be flushed.
const FlushInterval = 100 * time.Millisecond

// maxSightings bounds the queue while the database is down. A user whose
// sighting is dropped keeps working, but may be asked to sign in for another app.
const maxSightings = 100_000

const (
	// settleTime is how long replicas get, after an outage, to write what they queued.
	settleTime = 3 * time.Second
	// repeatAfter flushes, what was queued in an outage is written once more. A
	// sighting counts only if those before it have, and another replica may have held them.
	repeatAfter = int(settleTime / 2 / FlushInterval)
	// A transaction holds few rows, so that one that takes long can be given up as hung.
	batchSize    = 200
	batchTimeout = 5 * time.Second
)

// Sightings queues "this sign-in is in use" between the check and the store.
// The zero value is ready.
type Sightings struct {
	mu      sync.Mutex
	pending map[identity.SignInID]store.Sighting

	// The rest belongs to Flush.
	failed      bool
	backlog     map[identity.SignInID]store.Sighting
	untilRepeat int
}

// Add never waits for the database.
func (s *Sightings) Add(id identity.SignInID, at, idleUntil time.Time) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.pending == nil {
		s.pending = map[identity.SignInID]store.Sighting{}
	}
	seen, queued := s.pending[id]
	if !queued && len(s.pending) >= maxSightings {
		return
	}
	if !queued || at.Before(seen.At) {
		seen.At = at
	}
	if idleUntil.After(seen.IdleUntil) {
		seen.IdleUntil = idleUntil
	}
	s.pending[id] = seen
}

// Flush writes what is queued, and keeps it for next time if that fails. Only one may run at a time.
func (s *Sightings) Flush(ctx context.Context, to *store.Store) error {
	if s.untilRepeat = max(s.untilRepeat-1, 0); s.untilRepeat == 0 {
		s.requeue(s.backlog)
		s.backlog = nil
	}
	s.mu.Lock()
	queued := s.pending
	s.pending = nil
	s.mu.Unlock()
	for ids := range slices.Chunk(slices.Collect(maps.Keys(queued)), batchSize) {
		batch := make(map[identity.SignInID]store.Sighting, len(ids))
		for _, id := range ids {
			batch[id] = queued[id]
		}
		attempt, cancel := context.WithTimeout(ctx, batchTimeout)
		err := to.Extend(attempt, batch)
		if cancel(); err != nil {
			s.requeue(queued)
			s.failed, s.untilRepeat = true, 0
			return err
		}
	}
	if s.failed {
		s.failed, s.backlog, s.untilRepeat = false, queued, repeatAfter
	}
	return nil
}

func (s *Sightings) requeue(sightings map[identity.SignInID]store.Sighting) {
	for id, seen := range sightings {
		s.Add(id, seen.At, seen.IdleUntil)
	}
}

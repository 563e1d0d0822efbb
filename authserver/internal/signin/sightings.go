package signin

import (
	"context"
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

// Sightings queues "this sign-in is in use" between the check and the store.
// The zero value is ready.
type Sightings struct {
	mu      sync.Mutex
	pending map[identity.SignInID]store.Sighting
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

// Flush writes what is queued, and keeps it for next time if that fails.
func (s *Sightings) Flush(ctx context.Context, to *store.Store) error {
	s.mu.Lock()
	batch := s.pending
	s.pending = nil
	s.mu.Unlock()
	if len(batch) == 0 {
		return nil
	}
	err := to.Extend(ctx, batch)
	if err != nil {
		for id, seen := range batch {
			s.Add(id, seen.At, seen.IdleUntil)
		}
	}
	return err
}

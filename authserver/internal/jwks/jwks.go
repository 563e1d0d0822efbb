// Package jwks fetches partners' key sets in the background, so that no check waits for one.
package jwks

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sealgate/sealgate/internal/module"
)

const (
	tick = 100 * time.Millisecond
	// soonest limits the fetches that a failure, or a stream of made-up key ids, can cause.
	soonest = 10 * time.Second
	// maxStale is how long keys outlast their server. Until then one that was withdrawn there still works.
	maxStale = 24 * time.Hour
)

// Cache implements module.KeySets.
type Cache struct {
	// Sources lists what the configuration in force needs.
	Sources func() []module.KeySource
	Logger  *slog.Logger

	// sets is replaced, never changed.
	sets   atomic.Pointer[map[module.KeySource]*set]
	warmed atomic.Bool
}

type set struct {
	fetched atomic.Pointer[fetched]
	// urgent asks for a fetch before the interval is up.
	urgent, busy, tried atomic.Bool
	// startedAt belongs to Run, and failing to whoever holds busy.
	startedAt time.Time
	failing   bool
}

type fetched struct {
	keys []module.Key
	at   time.Time
}

func (c *Cache) set(source module.KeySource) *set {
	if sets := c.sets.Load(); sets != nil {
		return (*sets)[source]
	}
	return nil
}

// inherited returns the keys of a source that gives way to this one, so that an
// edit of the token or the interval loses none. One URL may serve each token
// its own keys, so nothing comes from a source that stays, or from one of several.
func (c *Cache) inherited(source module.KeySource, wanted []module.KeySource) *fetched {
	sets := c.sets.Load()
	if sets == nil {
		return nil
	}
	var departing []*set
	for old, s := range *sets {
		if old.URL != source.URL || old.CA != source.CA || slices.Contains(wanted, old) {
			continue
		}
		if old.BearerToken == source.BearerToken {
			return s.fetched.Load()
		}
		departing = append(departing, s)
	}
	if len(departing) != 1 {
		return nil
	}
	return departing[0].fetched.Load()
}

// Keys returns what was last fetched, unless that is too old.
func (c *Cache) Keys(source module.KeySource, now time.Time) []module.Key {
	var last *fetched
	if s := c.set(source); s != nil {
		last = s.fetched.Load()
	} else {
		// Run has not seen the edit yet.
		last = c.inherited(source, c.Sources())
	}
	if last == nil || now.Sub(last.at) >= maxStale {
		return nil
	}
	return last.keys
}

// Missed brings the next fetch forward.
func (c *Cache) Missed(source module.KeySource) {
	if s := c.set(source); s != nil {
		s.urgent.Store(true)
	}
}

// Warm reports whether each source has been tried, so that a new replica does
// not refuse tokens that the old ones accept. Once true, it stays true.
func (c *Cache) Warm() bool {
	untried := func(source module.KeySource) bool { s := c.set(source); return s == nil || !s.tried.Load() }
	if !c.warmed.Load() && !slices.ContainsFunc(c.Sources(), untried) {
		c.warmed.Store(true)
	}
	return c.warmed.Load()
}

// Run fetches until ctx ends. A slow source holds up no other.
func (c *Cache) Run(ctx context.Context) {
	var running sync.WaitGroup
	defer running.Wait()
	for ctx.Err() == nil {
		c.startDue(ctx, time.Now(), &running)
		select {
		case <-ctx.Done():
		case <-time.After(tick):
		}
	}
}

func (c *Cache) startDue(ctx context.Context, now time.Time, running *sync.WaitGroup) {
	sets, wanted := map[module.KeySource]*set{}, c.Sources()
	for _, source := range wanted {
		if sets[source] = c.set(source); sets[source] == nil {
			sets[source] = &set{}
			sets[source].fetched.Store(c.inherited(source, wanted))
		}
	}
	c.sets.Store(&sets)
	for source, s := range sets {
		waited := now.Sub(s.startedAt)
		if due := waited >= source.Interval || waited >= soonest && s.urgent.Load(); due && !s.busy.Swap(true) {
			s.startedAt = now
			s.urgent.Store(false)
			running.Go(func() { c.refresh(ctx, source, s, now) })
		}
	}
}

func (c *Cache) refresh(ctx context.Context, source module.KeySource, s *set, now time.Time) {
	defer s.busy.Store(false)
	defer s.tried.Store(true)
	keys, err := fetch(ctx, source)
	switch {
	case ctx.Err() != nil:
	case err != nil && !s.failing:
		c.Logger.Error("a JWKS could not be fetched, and will be retried", "url", source.String(), "error", err)
	case err == nil && s.failing:
		c.Logger.Info("a JWKS was fetched again", "url", source.String())
	}
	if s.failing = err != nil; s.failing {
		s.urgent.Store(true)
	} else {
		s.fetched.Store(&fetched{keys, now})
	}
}

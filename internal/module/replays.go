package module

import (
	"cmp"
	"crypto/sha256"
	"maps"
	"slices"
	"sync"
	"time"
)

const (
	// maxReplays takes about 20 MB.
	maxReplays = 500_000
	// forgetSigner is beyond the longest maxAge, so that its floor no longer matters.
	forgetSigner = 15 * time.Minute
)

// Replays remembers the valid signatures that a replica has seen. Whatever it
// forgets it refuses by date, so a replay never passes. When it is full, the key
// with the most signatures loses its oldest, and other devices lose nothing.
// The zero value is ready for use.
type Replays struct {
	mu      sync.Mutex
	signers map[[sha256.Size]byte]*signer
	size    int
	sweptAt int64
	// limit replaces maxReplays, unless it is zero.
	limit int
}

type signer struct {
	// seen is by the second in which a signature was created.
	seen map[int64]map[[16]byte]struct{}
	size int
	// floor is the latest second that has been forgotten.
	floor int64
	keep  time.Duration
}

// first records a signature, and reports whether it is new.
func (r *Replays) first(key [sha256.Size]byte, base []byte, created int64, maxAge time.Duration, now time.Time) bool {
	if r == nil {
		return false
	}
	digest := sha256.Sum256(base)
	id := [16]byte(digest[:])
	r.mu.Lock()
	defer r.mu.Unlock()
	r.sweep(now)
	s := r.signers[key]
	if s == nil {
		s = &signer{seen: map[int64]map[[16]byte]struct{}{}}
		r.signers[key] = s
	}
	s.keep = max(s.keep, maxAge)
	if _, seen := s.seen[created][id]; seen || created <= s.floor {
		return false
	}
	if s.seen[created] == nil {
		s.seen[created] = map[[16]byte]struct{}{}
	}
	s.seen[created][id] = struct{}{}
	s.size++
	if r.size++; r.size > cmp.Or(r.limit, maxReplays) {
		largest := slices.MaxFunc(slices.Collect(maps.Values(r.signers)), func(a, b *signer) int { return a.size - b.size })
		r.forget(largest, slices.Min(slices.Collect(maps.Keys(largest.seen))))
	}
	return true
}

// sweep does its work once a second.
func (r *Replays) sweep(now time.Time) {
	if r.signers == nil {
		r.signers = map[[sha256.Size]byte]*signer{}
	}
	if now.Unix() == r.sweptAt {
		return
	}
	r.sweptAt = now.Unix()
	for key, s := range r.signers {
		for second := range s.seen {
			if second < now.Add(-s.keep).Unix() {
				r.forget(s, second)
			}
		}
		if s.size == 0 && s.floor < now.Add(-forgetSigner).Unix() {
			delete(r.signers, key)
		}
	}
}

func (r *Replays) forget(s *signer, second int64) {
	n := len(s.seen[second])
	delete(s.seen, second)
	s.floor, s.size, r.size = max(s.floor, second), s.size-n, r.size-n
}

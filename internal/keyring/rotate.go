package keyring

import (
	"crypto/rand"
	"slices"
	"time"
)

// Keys are published ahead for this long, within these counts.
const (
	runway   = time.Hour
	minAhead = 2
	maxAhead = 256
)

// notice is the time that replicas get to learn of a key before it starts.
const notice = 5 * time.Second

// maxSkew is how far ahead a replica's clock may be without an edit of the
// schedule dropping a key that it already uses.
const maxSkew = 30 * time.Second

// Ahead is how many keys Rotate publishes beyond the current one.
func (s Schedule) Ahead() int {
	return min(max(int((runway+s.Interval-1)/s.Interval), minAhead), maxAhead)
}

// Rotate returns the ring as it should be at now, and when it will next differ.
// It drops keys whose last cookie has lapsed, moves keys that have not started
// to the schedule, and adds keys ahead. It does not change r. A nil r gives a
// wholly new ring, which is also how every key is withdrawn.
func Rotate(r Ring, schedule Schedule, now time.Time) (next Ring, due time.Time) {
	now = now.UTC().Round(0)
	earliest := now.Add(notice)
	if len(r) == 0 {
		r, earliest = Ring{newKey(now.Truncate(time.Second), schedule)}, now
	}
	ahead := schedule.Ahead()

	// A key that is about to start can no longer be moved safely.
	fixed := max(r.started(earliest), 1)
	for fixed < len(r) && r[fixed].Schedule == schedule && r[len(r)-1].Schedule == schedule {
		fixed++
	}
	next, movable := slices.Clone(r[:fixed]), r[fixed:]
	for len(next)-next.started(now) < ahead || len(movable) > 0 && movable[0].Start.Before(now.Add(maxSkew)) {
		key := newKey(next[len(next)-1].successorStart(schedule, earliest), schedule)
		if len(movable) > 0 {
			key.ID, key.Secret, movable = movable[0].ID, movable[0].Secret, movable[1:]
		}
		next = append(next, key)
	}
	return next.withoutLapsed(now)
}

// successorStart is the end of k's slot, or sooner if the interval has been shortened.
func (k *Key) successorStart(schedule Schedule, earliest time.Time) time.Time {
	start := k.Start.Add(k.Interval)
	if start.Before(earliest) {
		start = k.slot(earliest).Add(k.Interval)
	}
	if schedule.Interval >= k.Interval {
		return start
	}
	sooner := k.Start.Add(schedule.Interval)
	if sooner.Before(earliest) {
		sooner = earliest.Truncate(time.Second).Add(time.Second)
	}
	return earlier(start, sooner)
}

func (r Ring) withoutLapsed(now time.Time) (kept Ring, due time.Time) {
	started := r.started(now)
	due = r[started].Start
	for i, key := range r {
		if i+1 < started && key.DropAt.IsZero() {
			key.DropAt = key.IdleDeadline(r[i+1].Start.Add(-time.Nanosecond))
		}
		if !key.DropAt.IsZero() {
			if !now.Before(key.DropAt) {
				continue
			}
			due = earlier(due, key.DropAt)
		}
		kept = append(kept, key)
	}
	return kept, due
}

func newKey(start time.Time, schedule Schedule) Key {
	key := Key{Secret: make(Secret, SecretSize), Start: start, Schedule: schedule}
	_, _ = rand.Read(key.ID[:])
	_, _ = rand.Read(key.Secret)
	return key
}

func earlier(a, b time.Time) time.Time {
	if b.Before(a) {
		return b
	}
	return a
}

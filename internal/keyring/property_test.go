package keyring

import (
	"encoding/json"
	"flag"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// Flags on the command line still win: -rapid.seed=0 picks a new seed.
func init() {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.nofailfile", "true")
}

// world is an operator and three replicas. Any two clocks differ by at most
// skew, and a ring takes up to delay to reach a replica.
type world struct {
	*rapid.T
	now, due    time.Time
	skew, delay time.Duration
	edits       bool
	schedule    Schedule
	operator    time.Duration
	replicas    [3]struct{ offset, delay time.Duration }
	published   []publication
}

type publication struct {
	at   time.Time
	ring Ring
}

// visit is a cookie and the last request at which it passed.
type visit struct {
	key          Key
	sealedAt, at time.Time
}

// The operator may be down for any time, restart, and edit the schedule, as long
// as skew and delay together stay within notice.
func TestActiveStayAndIdleLapse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := &world{T: t, edits: true}
		w.skew = w.upTo(notice)
		w.delay = notice - w.skew
		w.run()
	})
}

// With no edits and prompt delivery, skew only blurs the idle limit.
func TestActiveStayAndIdleLapseUnderLargeSkew(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := &world{T: t}
		w.skew = w.upTo(time.Hour)
		w.run()
	})
}

func (w *world) run() {
	w.now, w.operator, w.schedule = epoch.Add(w.upTo(time.Second)), w.upTo(w.skew), w.anySchedule()
	for i := range w.replicas {
		w.replicas[i].offset, w.replicas[i].delay = w.upTo(w.skew), w.upTo(w.delay)
	}
	w.published = []publication{{}}
	w.reconcile()
	w.now = w.now.Add(w.delay)
	ring, clock := w.anyReplica()
	visits := []visit{{*ring.Current(clock), clock, w.now}}

	for range 40 {
		last := visits[len(visits)-1]
		longestPause := time.Duration(last.key.Keys-1)*last.key.Interval - w.skew - time.Millisecond
		w.advance(w.upTo(rapid.SampledFrom([]time.Duration{longestPause, min(longestPause, 2*notice)}).Draw(w.T, "pace")))
		ring, clock := w.anyReplica()
		switch age(ring, last.key.ID, last.sealedAt, clock) {
		case Lapsed:
			w.Fatalf("refused after %v under %+v", w.now.Sub(last.at), last.key.Schedule)
		case Due:
			if ring.Current(clock).Start.Before(last.key.Start) {
				w.Fatal("sealed backwards")
			}
			last.key, last.sealedAt = *ring.Current(clock), clock
		}
		last.at = w.now
		visits = append(visits, last)

		// Each visit might have been some user's last.
		for _, v := range visits {
			wait := max(v.at.Add(time.Duration(v.key.Keys)*v.key.Interval+w.skew).Sub(w.now), 0)
			if age(ring, v.key.ID, v.sealedAt, clock.Add(wait)) != Lapsed {
				w.Fatalf("passes after %v idle under %+v", w.now.Add(wait).Sub(v.at), v.key.Schedule)
			}
		}
	}
}

// advance lets time pass. If the operator does nothing in it, it was down.
func (w *world) advance(by time.Duration) {
	end := w.now.Add(by)
	for range rapid.IntRange(0, 3).Draw(w.T, "reconciles") {
		cause := rapid.SampledFrom([]string{"due", "restart", "edit"}).Draw(w.T, "cause")
		if cause != "due" {
			w.now = w.now.Add(w.upTo(end.Sub(w.now)))
		} else if w.due.After(w.now) {
			w.now = earlier(w.due, end)
		}
		if cause == "edit" && w.edits {
			w.schedule = w.anySchedule()
		}
		w.reconcile()
	}
	w.now = end
}

// reconcile has nothing but the stored ring to go on, so each one is a restart.
func (w *world) reconcile() {
	clock := w.now.Add(w.operator)
	ring, due := Rotate(w.published[len(w.published)-1].ring, w.schedule, clock)
	if err := ring.Check(); err != nil || !due.After(clock) || len(ring)-ring.started(clock) < minAhead {
		w.Fatalf("error %v, due in %v, %d keys ahead", err, due.Sub(clock), len(ring)-ring.started(clock))
	}
	same := func(a, b Key) bool {
		return a.ID == b.ID && a.Start.Equal(b.Start) && a.Schedule == b.Schedule && a.DropAt.Equal(b.DropAt)
	}
	if again, _ := Rotate(ring, w.schedule, due.Add(-time.Nanosecond)); !slices.EqualFunc(ring, again, same) {
		w.Fatalf("the ring changed before it was due:\n%s\n%s", describe(ring), describe(again))
	}
	w.published, w.due = append(w.published, publication{w.now, ring}), due.Add(-w.operator)
}

func (w *world) anyReplica() (ring Ring, clock time.Time) {
	replica := w.replicas[rapid.IntRange(0, len(w.replicas)-1).Draw(w.T, "replica")]
	for _, p := range w.published {
		if !p.at.Add(replica.delay).After(w.now) {
			ring = p.ring
		}
	}
	return ring, w.now.Add(replica.offset)
}

// anySchedule has an idle limit longer than the skew, or nobody could count as active.
func (w *world) anySchedule() Schedule {
	keys := rapid.IntRange(2, 100).Draw(w.T, "keys")
	shortest := max(time.Second, (w.skew/time.Duration(keys-1)).Truncate(time.Millisecond)+2*time.Millisecond)
	spread := rapid.SampledFrom([]time.Duration{time.Hour, time.Minute, notice, 720 * time.Hour}).Draw(w.T, "spread")
	return Schedule{Interval: shortest + w.upTo(spread), Keys: keys}
}

// upTo favours both ends of its range.
func (w *world) upTo(limit time.Duration) time.Duration {
	d := time.Duration(rapid.Int64Range(0, limit.Milliseconds()).Draw(w.T, "ms")) * time.Millisecond
	if rapid.Bool().Draw(w.T, "from the end") {
		return limit - d
	}
	return d
}

func describe(r Ring) []byte {
	text, _ := json.Marshal(r[:min(len(r), 8)])
	return text
}

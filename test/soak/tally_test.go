//go:build e2e

package soak_test

import (
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// event is something that the soak counts.
type event string

// What must happen.
const (
	checked     event = "requests of active users"
	refreshed   event = "cookies refreshed"
	handedOff   event = "hand-offs of active users"
	revoked     event = "sign-outs followed to every replica"
	ticketRaced event = "tickets tried 50 times at once"
	codeRaced   event = "codes tried 50 times at once"
	deviceKept  event = "acknowledged devices found again"
	factorKept  event = "acknowledged factors found again"
)

// What may happen.
const (
	cutOff      event = "requests lost in flight on the killed replica"
	interrupted event = "portal journeys cut short by a fault"
)

// What must not happen.
const (
	signedOut     event = "active users signed out"
	failedCheck   event = "other failed checks"
	failedJourney event = "other failed portal journeys"
	acceptedLate  event = "cookies accepted over 1 s after sign-out"
	acceptedTwice event = "tickets or codes accepted twice"
	lost          event = "acknowledged devices or factors lost"
)

type tally struct {
	t *testing.T

	mu     sync.Mutex
	counts map[event]int
	// slowest is the longest time from a sign-out to a replica's first refusal.
	slowest time.Duration
}

func (y *tally) add(e event) int {
	y.mu.Lock()
	defer y.mu.Unlock()
	y.counts[e]++
	return y.counts[e]
}

func (y *tally) count(e event) int {
	y.mu.Lock()
	defer y.mu.Unlock()
	return y.counts[e]
}

// wrong fails the test, and describes the first few of a kind.
func (y *tally) wrong(e event, err error) {
	if y.add(e) <= 3 {
		y.t.Errorf("%s: %s: %v", time.Now().Format(time.TimeOnly), e, err)
	}
}

func (y *tally) refusedAfter(took time.Duration) {
	y.mu.Lock()
	defer y.mu.Unlock()
	y.slowest = max(y.slowest, took)
}

func (y *tally) report() {
	var text strings.Builder
	needed := []event{checked, refreshed, handedOff, revoked, ticketRaced, codeRaced, deviceKept, factorKept}
	for i, e := range append(needed, cutOff, interrupted, signedOut, failedCheck, failedJourney, acceptedLate, acceptedTwice, lost) {
		fmt.Fprintf(&text, "\n%8d %s", y.count(e), e)
		if i < len(needed) && y.count(e) == 0 {
			y.t.Errorf("the soak proves nothing with no %s", e)
		}
	}
	y.t.Logf("%s\n%8v from a sign-out to its refusal, at most", &text, y.slowest.Round(time.Millisecond))
}

// window is odd while a fault is under way.
type window struct{ atomic.Int64 }

func (w *window) during(fault func()) {
	w.Add(1)
	defer w.Add(1)
	fault()
}

// watch returns a function that reports whether there has been a fault at any time since.
func (w *window) watch() func() bool {
	before := w.Load()
	return func() bool { return before%2 == 1 || w.Load() != before }
}

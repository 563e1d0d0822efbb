package tarpit

import (
	"net/netip"
	"slices"
	"testing"
	"time"
)

func TestDelayGrowsAndIsForgotten(t *testing.T) {
	var slept []time.Duration
	pit, now := &Pit{Sleep: func(d time.Duration) { slept = append(slept, d) }}, time.Unix(1e9, 0)
	client := netip.MustParseAddr("2001:db8::1")
	for range free + 5 {
		client = client.Next()
		pit.Fail(client, now, time.Hour)
	}
	pit.Fail(client, now, time.Millisecond)
	pit.Fail(client, now.Add(forgetAfter), time.Hour)
	if want := []time.Duration{firstDelay, 2 * firstDelay, 4 * firstDelay, MaxDelay, MaxDelay, time.Millisecond}; !slices.Equal(slept, want) {
		t.Errorf("slept %v, want %v", slept, want)
	}
}

func TestOnlySoManyWaitAtOnce(t *testing.T) {
	pit, waiting := &Pit{}, 0
	for range 1000 {
		if pit.enter(netip.Addr{}, time.Unix(1e9, 0), time.Hour) > 0 {
			waiting++
		}
	}
	if waiting != maxWaiting {
		t.Errorf("%d wait, want %d", waiting, maxWaiting)
	}
}

package keyring

import (
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"
)

var (
	epoch  = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	public = Schedule{Interval: 5 * time.Minute, Keys: 3}
)

func age(r Ring, id ID, sealedAt, now time.Time) Age {
	i := slices.IndexFunc(r, func(key Key) bool { return key.ID == id })
	if i < 0 {
		return Lapsed
	}
	return r.AgeOf(&r[i], sealedAt, now)
}

func TestLifeOfACookie(t *testing.T) {
	// The second day is long after the schedule has run out.
	for _, start := range []time.Time{epoch, epoch.Add(24 * time.Hour)} {
		ring, _ := Rotate(nil, public, epoch)
		id := ring.Current(start).ID
		for after, want := range map[time.Duration]Age{
			-time.Second: Fresh, 5*time.Minute - 1: Fresh, 5 * time.Minute: Due, 15*time.Minute - 1: Due, 15 * time.Minute: Lapsed,
		} {
			if got := age(ring, id, start.Add(time.Minute), start.Add(after)); got != want {
				t.Errorf("at %v + %v: age %d, want %d", start, after, got, want)
			}
		}
	}
}

func TestKeysArePublishedAheadAndDroppedBehind(t *testing.T) {
	for interval, ahead := range map[time.Duration]int{time.Second: 256, 5 * time.Minute: 12, 24 * time.Hour: 2} {
		var ring Ring
		now := epoch
		for range 10 {
			ring, now = Rotate(ring, Schedule{interval, 3}, now)
		}
		if len(ring) != 3+ahead || !now.Equal(epoch.Add(10*interval)) || !ring[0].Start.Equal(epoch.Add(7*interval)) {
			t.Errorf("every %v: %d keys from %v, due at %v", interval, len(ring), ring[0].Start, now)
		}
	}
}

func TestEditAppliesFromTheNextKey(t *testing.T) {
	ring, _ := Rotate(nil, public, epoch)
	for edited, wantStart := range map[Schedule]time.Duration{
		{time.Hour, 4}: 5 * time.Minute, {5 * time.Minute, 2}: 5 * time.Minute, {2 * time.Minute, 2}: 2 * time.Minute, {time.Second, 2}: 66 * time.Second,
	} {
		next, _ := Rotate(ring, edited, epoch.Add(time.Minute))
		if next[0].ID != ring[0].ID || next[0].Schedule != public || next[1].Schedule != edited || next[1].Start.Sub(epoch) != wantStart {
			t.Errorf("to %v: got %v", edited, next[:2])
		}
	}
	if ring[1].Schedule != public {
		t.Error("Rotate changed its argument")
	}
}

func TestCookieUnderAPostponedKeyIsStillRefreshed(t *testing.T) {
	ring, _ := Rotate(nil, Schedule{time.Second, 100}, epoch)
	sealedAt := epoch.Add(20 * time.Second) // By a replica whose clock is 20 s ahead.
	id := ring.Current(sealedAt).ID
	ring, _ = Rotate(ring, Schedule{time.Hour, 2}, epoch)
	if got := age(ring, id, sealedAt, epoch.Add(90*time.Minute)); got != Due {
		t.Errorf("age %d: an active user would be refused after two hours", got)
	}
}

func TestCheck(t *testing.T) {
	for name, damage := range map[string]func(Ring) Ring{
		"empty":        func(Ring) Ring { return nil },
		"short secret": func(r Ring) Ring { r[1].Secret = r[1].Secret[:16]; return r },
		"no interval":  func(r Ring) Ring { r[1].Interval = 0; return r },
		"one key":      func(r Ring) Ring { r[1].Keys = 1; return r },
		"out of order": func(r Ring) Ring { r[1].Start = r[0].Start; return r },
	} {
		if ring, _ := Rotate(nil, public, epoch); damage(ring).Check() == nil {
			t.Errorf("%s: passed", name)
		}
	}
}

func TestSecretDoesNotPrint(t *testing.T) {
	key := Key{Secret: Secret("AAAA")}
	var out strings.Builder
	_, _ = fmt.Fprintf(&out, "%v %+v %#v %s %x", key, key, key, key.Secret, key.Secret)
	slog.New(slog.NewJSONHandler(&out, nil)).Info("", "secret", key.Secret)
	if strings.Count(out.String(), "[secret]") != 6 {
		t.Error(out.String())
	}
}

// Package keyring holds rotating keys, and decides from the time alone which
// key seals, which cookies are due to be sealed again and which have lapsed.
//
// Time is cut into slots, each one rotation interval long. Normally every slot
// has its own key. If the schedule runs out, the last key serves the slots that
// follow, so refreshes and idle limits work as before.
package keyring

import (
	"encoding/hex"
	"errors"
	"fmt"
	"log/slog"
	"sort"
	"time"
)

// SecretSize is the length of a key's secret in bytes.
const SecretSize = 32

// ID names a key in public.
type ID [8]byte

func (id ID) String() string { return hex.EncodeToString(id[:]) }

// MarshalText writes the id in hex.
func (id ID) MarshalText() ([]byte, error) { return []byte(id.String()), nil }

// UnmarshalText reads what MarshalText wrote.
func (id *ID) UnmarshalText(text []byte) error {
	if len(text) != 2*len(id) {
		return errors.New("a key id has 16 hex digits")
	}
	_, err := hex.Decode(id[:], text)
	return err
}

// Secret is key material. It does not print.
type Secret []byte

// Format implements fmt.Formatter.
func (Secret) Format(f fmt.State, _ rune) { _, _ = f.Write([]byte("[secret]")) }

// LogValue implements slog.LogValuer.
func (Secret) LogValue() slog.Value { return slog.StringValue("[secret]") }

// Schedule is how often keys rotate and how many are valid at a time.
type Schedule struct {
	Interval time.Duration `json:"intervalNanos"`
	Keys     int           `json:"keys"`
}

// Key seals cookies from Start until the next key starts. It keeps the
// schedule under which it started, so an edit never shortens a cookie's life.
type Key struct {
	ID     ID        `json:"id"`
	Secret Secret    `json:"secret"`
	Start  time.Time `json:"start"`
	Schedule
	// DropAt is when its last cookie lapses. It is zero until the next key starts.
	DropAt time.Time `json:"dropAt,omitzero"`
}

// slot returns the start of the key's slot that holds t. A time before Start,
// from a lagging clock or a key that was since moved, is a slot of its own.
func (k *Key) slot(t time.Time) time.Time {
	if t.Before(k.Start) {
		return t
	}
	return k.Start.Add(t.Sub(k.Start).Truncate(k.Interval))
}

// IdleDeadline is when a cookie sealed under k at sealedAt lapses.
func (k *Key) IdleDeadline(sealedAt time.Time) time.Time {
	return k.slot(sealedAt).Add(time.Duration(k.Keys) * k.Interval)
}

// Ring is a list of keys, past, current and published ahead, in order of Start.
type Ring []Key

// Check says what is wrong with a ring that came from storage. The other
// methods assume a ring that passes.
func (r Ring) Check() error {
	if len(r) == 0 {
		return errors.New("there are no keys")
	}
	for i, key := range r {
		if len(key.Secret) != SecretSize || key.Interval <= 0 || key.Keys < 2 || i > 0 && !key.Start.After(r[i-1].Start) {
			return fmt.Errorf("key %s is malformed or out of order", key.ID)
		}
	}
	return nil
}

// started counts the keys that have started by now.
func (r Ring) started(now time.Time) int {
	return sort.Search(len(r), func(i int) bool { return r[i].Start.After(now) })
}

// Current returns the key that seals cookies now.
func (r Ring) Current(now time.Time) *Key {
	return &r[max(r.started(now)-1, 0)]
}

// PublishedUntil is the end of the last slot that has its own key.
func (r Ring) PublishedUntil() time.Time {
	last := r[len(r)-1]
	return last.Start.Add(last.Interval)
}

// Age is the state of a cookie.
type Age int

// The ages of a cookie.
const (
	// Lapsed is refused: its user was idle for too long.
	Lapsed Age = iota
	// Due passes, and is sealed again.
	Due
	// Fresh passes as it is.
	Fresh
)

// AgeOf judges a cookie that was sealed at sealedAt under key, one of r's. A
// cookie from a replica whose clock is ahead is Fresh, so none is sealed backwards.
// If an edit then postpones its key, it falls due with the next slot all the same.
func (r Ring) AgeOf(key *Key, sealedAt, now time.Time) Age {
	current := r.Current(now)
	switch {
	case !now.Before(key.IdleDeadline(sealedAt)):
		return Lapsed
	case current.Start.After(key.Start), current.slot(now).After(sealedAt):
		return Due
	}
	return Fresh
}

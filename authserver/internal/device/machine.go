package device

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"slices"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

// Lifetime is how long an unused machine is kept. Browsers keep no cookie longer.
const Lifetime = 400 * 24 * time.Hour

const (
	// confirmWithin is how long after an offer its confirmation grants a sign-in.
	confirmWithin = time.Minute
	// lockTime is how long other tabs wait for an automatic sign-in's cookie.
	lockTime = 3 * time.Second
	// Times of retirement are kept for the longest grace period and the slowest request.
	keepRetirements = 2 * time.Minute
	maxRetirements  = 64
	maxLiveKeys     = 16
	maxUsers        = 32
)

// Machine is what the database knows of one browser. It cannot make the
// browser's key: each is derived from an earlier one, of which it has only a digest.
type Machine struct {
	// Keys are the last that the browser has shown, and those offered since, any
	// of which it may have received. The list is in order, and never empty.
	Keys        []liveKey    `json:"keys"`
	Retirements []retirement `json:"retirements,omitempty"`
	TagKey      []byte       `json:"tagKey"`
	LockedUntil time.Time    `json:"lockedUntil,omitzero"`
	// Users have signed in with it, the latest last.
	Users []identity.Key `json:"users,omitempty"`
}

type liveKey struct {
	Generation uint32       `json:"generation"`
	Digest     token.Digest `json:"digest"`
	// With the key of generation From, Salt makes this key again for a parallel attempt.
	From      uint32    `json:"from"`
	Salt      []byte    `json:"salt,omitempty"`
	OfferedAt time.Time `json:"offeredAt"`
	Shown     bool      `json:"shown,omitempty"`
}

// retirement is when the generations from From up to Below were retired.
type retirement struct {
	From  uint32    `json:"from"`
	Below uint32    `json:"below"`
	At    time.Time `json:"at"`
}

// NewMachine returns a machine, and the key that is offered to its browser.
func NewMachine(now time.Time) (*Machine, Key) {
	m := &Machine{TagKey: random()}
	return m, m.offerNew(Key{Secret: [32]byte(random()), Machine: [16]byte(random())}, 1, now)
}

func (m *Machine) newest() liveKey { return m.Keys[len(m.Keys)-1] }

// Expiry is soon for a machine whose browser has not shown any key.
func (m *Machine) Expiry() time.Time {
	if !m.Keys[0].Shown {
		return m.newest().OfferedAt.Add(time.Hour)
	}
	return m.newest().OfferedAt.Add(Lifetime)
}

// Standing is what a key is to a machine.
type Standing int

// The standings.
const (
	// Foreign is damaged or made up: the browser is unknown.
	Foreign Standing = iota
	// Valid is the current key, or one that has been offered since.
	Valid
	// Stale was retired a moment ago, so the request may come from a slow tab.
	Stale
	// Copied was retired, so another browser has used it.
	Copied
)

// Showing is a request that carries a key.
type Showing struct {
	Key       Key
	ArrivedAt time.Time
	Grace     time.Duration
}

func (m *Machine) indexOf(key Key) int {
	digest := key.digest()
	return slices.IndexFunc(m.Keys, func(live liveKey) bool { return live.Digest.Matches(digest) })
}

// Judge says what a key is, and changes nothing.
func (m *Machine) Judge(shown Showing) Standing {
	key := shown.Key
	switch tag := m.tag(key); {
	case m.indexOf(key) >= 0:
		return Valid
	case !hmac.Equal(key.Tag[:], tag[:]) || key.Generation >= m.Keys[0].Generation:
		return Foreign
	case slices.ContainsFunc(m.Retirements, func(r retirement) bool {
		return r.From <= key.Generation && key.Generation < r.Below && shown.ArrivedAt.Before(r.At.Add(shown.Grace))
	}):
		return Stale
	}
	return Copied
}

// Turn is a sign-in that wants to use the machine.
type Turn struct {
	Showing
	User identity.Key
	// Confirming is true on the redirect that follows an offer. A sign-in never
	// begins there, so each costs the browser the key that it began with.
	Confirming bool
	// Automatic sign-ins take a lock, so that several tabs make only one.
	Automatic bool
}

// Outcome is what came of a Turn.
type Outcome int

// The outcomes.
const (
	// Refused means that the key is not Valid.
	Refused Outcome = iota
	// Offered means that the browser must store a key, and show it.
	Offered
	// Confirmed is the only outcome that grants anything.
	Confirmed
	// Locked means that another tab is signing in.
	Locked
)

// Roll moves the key on. The result is the key that the browser should hold.
func (m *Machine) Roll(turn Turn, now time.Time) (Outcome, Key) {
	i := m.indexOf(turn.Key)
	switch {
	case i < 0:
		return Refused, turn.Key
	case turn.Automatic && now.Before(m.LockedUntil):
		return Locked, turn.Key
	}
	shown := m.Keys[i]
	m.promote(i, now)
	if shown.Shown || !turn.Confirming || !now.Before(shown.OfferedAt.Add(confirmWithin)) {
		return Offered, m.offer(turn.Showing, now)
	}
	m.Users = append(slices.DeleteFunc(m.Users, func(user identity.Key) bool { return user == turn.User }), turn.User)
	m.Users = m.Users[max(len(m.Users)-maxUsers, 0):]
	if turn.Automatic {
		m.LockedUntil = now.Add(lockTime)
	}
	return Confirmed, turn.Key
}

// promote makes a key the current one, and retires those before it.
func (m *Machine) promote(i int, now time.Time) {
	if i > 0 {
		m.Retirements = slices.DeleteFunc(m.Retirements, func(r retirement) bool { return now.Sub(r.At) > keepRetirements })
		m.Retirements = append(m.Retirements[max(len(m.Retirements)-maxRetirements+1, 0):], retirement{m.Keys[0].Generation, m.Keys[i].Generation, now})
	}
	m.Keys = m.Keys[i:]
	m.Keys[0].Shown, m.Keys[0].Salt = true, nil
}

// offer gives parallel attempts the same key, and a later one a key of its own.
// A copy that took an offer and never confirmed it would otherwise be handed the
// very key that its owner gets next, and stay in step.
func (m *Machine) offer(current Showing, now time.Time) Key {
	newest := m.newest()
	if newest.From == current.Key.Generation && current.ArrivedAt.Before(newest.OfferedAt.Add(current.Grace)) {
		return m.derive(current.Key, newest)
	}
	if len(m.Keys) >= maxLiveKeys {
		m.Keys = slices.Delete(m.Keys, 1, 2)
	}
	return m.offerNew(current.Key, newest.Generation+1, now)
}

func (m *Machine) offerNew(from Key, generation uint32, now time.Time) Key {
	live := liveKey{Generation: generation, From: from.Generation, Salt: random(), OfferedAt: now}
	key := m.derive(from, live)
	live.Digest = key.digest()
	m.Keys = append(m.Keys, live)
	return key
}

func (m *Machine) derive(from Key, live liveKey) Key {
	key := Key{Machine: from.Machine, Generation: live.Generation, Secret: [32]byte(mac(live.Salt, from.Secret[:]))}
	key.Tag = m.tag(key)
	return key
}

func (m *Machine) tag(key Key) [16]byte {
	key.Tag = [16]byte{}
	return [16]byte(mac(m.TagKey, []byte(key.Value())))
}

func mac(key, message []byte) []byte {
	hash := hmac.New(sha256.New, key)
	hash.Write(message)
	return hash.Sum(nil)
}

func random() []byte {
	bytes := make([]byte, 32)
	_, _ = rand.Read(bytes)
	return bytes
}

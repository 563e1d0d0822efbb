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
	maxUsers        = 32
)

// Machine is what the database knows of one browser. It cannot make the
// browser's key: the next one is derived from the current one, of which it has
// only a digest.
type Machine struct {
	// Generation is that of the Current key, and 0 until the first is confirmed.
	Generation uint32       `json:"generation"`
	Current    token.Digest `json:"current,omitempty"`
	// Pending has been offered, and replaces Current once the browser shows it.
	Pending   token.Digest `json:"pending,omitempty"`
	OfferedAt time.Time    `json:"offeredAt"`
	// Salt is new for each generation. With it, every offer is of the same key.
	Salt   []byte `json:"salt"`
	TagKey []byte `json:"tagKey"`
	// RetiredAt is when the latest keys were retired; the last is Generation-1's.
	RetiredAt   []time.Time `json:"retiredAt,omitempty"`
	LockedUntil time.Time   `json:"lockedUntil,omitzero"`
	// Users have signed in with it, the latest last.
	Users []identity.Key `json:"users,omitempty"`
}

// NewMachine returns a machine, and the key that is offered to its browser.
func NewMachine(now time.Time) (*Machine, Key) {
	m, origin := &Machine{Salt: random(), TagKey: random()}, Key{Secret: [32]byte(random()), Machine: [16]byte(random())}
	return m, m.offer(origin, now)
}

// Expiry is soon for a machine whose browser has not confirmed any key.
func (m *Machine) Expiry() time.Time {
	if m.Generation == 0 {
		return m.OfferedAt.Add(time.Hour)
	}
	return m.OfferedAt.Add(Lifetime)
}

// Standing is what a key is to a machine.
type Standing int

// The standings.
const (
	// Foreign is damaged or made up: the browser is unknown.
	Foreign Standing = iota
	// Valid is the current key, or the pending one.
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

// Judge says what a key is, and changes nothing.
func (m *Machine) Judge(shown Showing) Standing {
	key := shown.Key
	if digest := key.digest(); m.Current.Matches(digest) || m.Pending.Matches(digest) {
		return Valid
	}
	if tag := m.tag(key); !hmac.Equal(key.Tag[:], tag[:]) || key.Generation >= m.Generation {
		return Foreign
	}
	if i := len(m.RetiredAt) - int(m.Generation-key.Generation); i >= 0 && shown.ArrivedAt.Before(m.RetiredAt[i].Add(shown.Grace)) {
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
	if m.Judge(turn.Showing) != Valid {
		return Refused, turn.Key
	}
	if turn.Automatic && now.Before(m.LockedUntil) {
		return Locked, turn.Key
	}
	if m.Pending.Matches(turn.Key.digest()) {
		m.promote(now)
		if turn.Confirming && now.Before(m.OfferedAt.Add(confirmWithin)) {
			m.Users = append(slices.DeleteFunc(m.Users, func(user identity.Key) bool { return user == turn.User }), turn.User)
			m.Users = m.Users[max(len(m.Users)-maxUsers, 0):]
			if turn.Automatic {
				m.LockedUntil = now.Add(lockTime)
			}
			return Confirmed, turn.Key
		}
	}
	return Offered, m.offer(turn.Key, now)
}

func (m *Machine) offer(current Key, now time.Time) Key {
	next := Key{Machine: current.Machine, Generation: current.Generation + 1, Secret: [32]byte(mac(m.Salt, current.Secret[:]))}
	next.Tag = m.tag(next)
	m.Pending, m.OfferedAt = next.digest(), now
	return next
}

func (m *Machine) promote(now time.Time) {
	m.Generation, m.Current, m.Pending, m.Salt = m.Generation+1, m.Pending, "", random()
	for len(m.RetiredAt) >= maxRetirements || len(m.RetiredAt) > 0 && now.Sub(m.RetiredAt[0]) > keepRetirements {
		m.RetiredAt = m.RetiredAt[1:]
	}
	m.RetiredAt = append(m.RetiredAt, now)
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

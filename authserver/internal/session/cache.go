package session

import (
	"crypto/subtle"
	"hash/maphash"
	"math/rand/v2"
	"strings"
	"sync/atomic"

	"github.com/sealgate/sealgate/authserver/internal/cookie"
)

// cacheSlots bounds a Cache to about 5 MB of usual cookies, and 25 MB of the largest.
const cacheSlots = 8192

// evictOneIn keeps cookies that share a slot from putting each other out on every request.
const evictOneIn = 8

// Cache spares the decryption of a cookie that has been opened before. It
// remembers only that a value is genuine in a scope, under a key. Whether that
// key is still in the store, and every verdict, is settled anew on each request.
//
// A cookie has one slot, which it soon takes from whichever had it. The seed
// keeps a client from choosing that slot. A nil Cache holds nothing.
type Cache struct {
	seed  maphash.Seed
	slots [cacheSlots]atomic.Pointer[cached]
}

type cached struct {
	value []byte
	scope cookie.Scope
	*Session
}

// NewCache returns an empty Cache, which is safe for concurrent use.
func NewCache() *Cache { return &Cache{seed: maphash.MakeSeed()} }

func (c *Cache) slot(value string) *atomic.Pointer[cached] {
	return &c.slots[maphash.String(c.seed, value)%cacheSlots]
}

func (c *Cache) find(value string, scope cookie.Scope) *Session {
	if c == nil {
		return nil
	}
	held := c.slot(value).Load()
	if held == nil || subtle.ConstantTimeCompare(held.value, []byte(value)) != 1 || held.scope != scope {
		return nil
	}
	return held.Session
}

// add copies the value and the scope, which may lie in a connection's buffer.
func (c *Cache) add(value string, scope cookie.Scope, session *Session) {
	// A password stays in memory no longer than its request.
	if c == nil || session.Basic != "" {
		return
	}
	if slot := c.slot(value); slot.Load() == nil || rand.N(evictOneIn) == 0 { //nolint:gosec // Only speed depends on it.
		scope.Name = strings.Clone(scope.Name)
		slot.Store(&cached{[]byte(value), scope, session})
	}
}

// Package tarpit delays the answers to an address whose credentials keep
// failing. It is asked only after a failure, so a valid device at the same
// address never waits.
package tarpit

import (
	"hash/maphash"
	"net/netip"
	"sync"
	"time"
)

const (
	// free failures are answered at once.
	free       = 10
	firstDelay = 125 * time.Millisecond
	// MaxDelay is well inside the timeouts of the printed proxy configurations.
	MaxDelay = time.Second
	// forgetAfter a pause this long, an address starts afresh.
	forgetAfter = time.Minute
	// Addresses that share a slot share a count, which at worst slows a failure early.
	slots = 1 << 14
	// maxWaiting keeps the delay from using up the proxy's connections.
	maxWaiting = 128
)

var seed = maphash.MakeSeed()

// Pit has a fixed size. The zero value is ready for use.
type Pit struct {
	// Sleep replaces time.Sleep, if it is set.
	Sleep func(time.Duration)

	mu      sync.Mutex
	waiting int
	slots   [slots]struct {
		failures int
		last     int64
	}
}

// Fail counts a failure, and waits for at most limit. An IPv6 /64 is one address.
func (p *Pit) Fail(client netip.Addr, now time.Time, limit time.Duration) {
	delay := p.enter(client, now, limit)
	if delay == 0 {
		return
	}
	if p.Sleep != nil {
		p.Sleep(delay)
	} else {
		time.Sleep(delay)
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.waiting--
}

func (p *Pit) enter(client netip.Addr, now time.Time, limit time.Duration) time.Duration {
	if client.Is6() {
		client = netip.PrefixFrom(client, 64).Masked().Addr()
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	slot := &p.slots[maphash.Comparable(seed, client.As16())%slots]
	if now.Sub(time.Unix(slot.last, 0)) >= forgetAfter {
		slot.failures = 0
	}
	slot.failures, slot.last = min(slot.failures+1, 2*free), now.Unix()
	if slot.failures <= free || limit <= 0 || p.waiting == maxWaiting {
		return 0
	}
	p.waiting++
	return min(firstDelay<<(slot.failures-free-1), MaxDelay, limit)
}

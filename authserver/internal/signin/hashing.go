package signin

import (
	"context"
	"time"
)

// Hashing is bounded, so that a flood of sign-ins leaves checks their share of
// the CPU and cannot exhaust memory.
const (
	maxHashing = 4
	maxWaiting = 64
	maxWait    = 10 * time.Second
)

// Hashing runs work, which computes a slow hash, when there is a slot for it.
func (p *Passwords) Hashing(ctx context.Context, work func()) error {
	if err := p.takeSlot(ctx); err != nil {
		return err
	}
	defer func() { <-p.hashing }()
	work()
	return nil
}

func (p *Passwords) takeSlot(ctx context.Context) error {
	select {
	case p.waiting <- struct{}{}:
		defer func() { <-p.waiting }()
	default:
		return ErrBusy
	}
	select {
	case p.hashing <- struct{}{}:
		return nil
	case <-time.After(maxWait):
		return ErrBusy
	case <-ctx.Done():
		return ctx.Err()
	}
}

package signin

import (
	"context"
	"errors"
	"net/netip"
	"runtime"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/internal/users"
)

// Hashing is bounded, so that a flood of sign-ins leaves checks their share of
// the CPU and cannot exhaust memory.
const (
	maxHashing = 4
	maxWaiting = 64
	maxWait    = 10 * time.Second
)

// Why a password is not accepted, besides a ThrottledError.
var (
	ErrWrongPassword = errors.New("wrong user name or password")
	ErrBusy          = errors.New("too many passwords are waiting to be checked")
)

// ThrottledError means that the password was not looked at.
type ThrottledError struct{ RetryAfter time.Duration }

func (ThrottledError) Error() string { return "too many wrong passwords" }

// Passwords checks passwords, and throttles wrong ones.
type Passwords struct {
	store            *store.Store
	now              func() time.Time
	hashing, waiting chan struct{}
}

// NewPasswords hashes on up to half of the CPUs.
func NewPasswords(counters *store.Store, now func() time.Time) *Passwords {
	slots := min(max(runtime.GOMAXPROCS(0)/2, 1), maxHashing)
	return &Passwords{store: counters, now: now, hashing: make(chan struct{}, slots), waiting: make(chan struct{}, maxWaiting)}
}

// Guess is a name and a password, and where they came from.
type Guess struct {
	Username, Password string
	Client             netip.Addr
	// KnownMachine is set if the named user trusts the browser.
	KnownMachine token.Digest
}

// Hashing runs work, which computes a slow hash, when there is a slot for it.
func (p *Passwords) Hashing(ctx context.Context, work func()) error {
	if err := p.takeSlot(ctx); err != nil {
		return err
	}
	defer func() { <-p.hashing }()
	work()
	return nil
}

// Verify returns the account that a guess is right for.
func (p *Passwords) Verify(ctx context.Context, realm *snapshot.Realm, guess Guess) (account identity.Account, err error) {
	if busy := p.Hashing(ctx, func() { account, err = p.verify(ctx, realm, guess) }); busy != nil {
		return identity.Account{}, busy
	}
	return account, err
}

// verify counts the guess first and refunds it if it is right, so parallel guesses gain nothing.
func (p *Passwords) verify(ctx context.Context, realm *snapshot.Realm, guess Guess) (identity.Account, error) {
	counters, now := countersFor(realm.Spec.Throttle, guess), p.now()
	if retryAt, err := p.store.Attempt(ctx, now, counters...); err != nil {
		return identity.Account{}, err
	} else if !retryAt.IsZero() {
		return identity.Account{}, ThrottledError{retryAt.Sub(now)}
	}
	account, ok := realm.Directory.Authenticate(guess.Username, guess.Password)
	if !ok {
		return identity.Account{}, ErrWrongPassword
	}
	// A double click abandons the first request, and is not a wrong guess.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), maxWait)
	defer cancel()
	return account, p.store.Refund(ctx, counters...)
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

// countersFor names counters by digest, since people type passwords as user names.
// A known device has its own, so that knowing a name is not enough to shut its owner out.
func countersFor(limits v1alpha1.Throttle, guess Guess) []store.Counter {
	client := guess.Client
	login, address, window := users.Fold(guess.Username), client.String(), limits.Window.Duration
	if guess.KnownMachine != "" {
		return []store.Counter{{Digest: token.DigestOf("account and machine", login, string(guess.KnownMachine)), Limit: limits.PerAccountAndAddress, Window: window}}
	}
	if client.Is6() {
		address = netip.PrefixFrom(client, 64).Masked().String()
	}
	return []store.Counter{
		{Digest: token.DigestOf("account and address", login, address), Limit: limits.PerAccountAndAddress, Window: window},
		{Digest: token.DigestOf("account", login), Limit: limits.PerAccount, Window: window},
		{Digest: token.DigestOf("address", address), Limit: limits.PerAddress, Window: window},
	}
}

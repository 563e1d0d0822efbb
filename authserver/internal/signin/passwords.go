package signin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/netip"
	"runtime"
	"strings"
	"time"

	"golang.org/x/time/rate"

	"github.com/sealgate/sealgate/authserver/internal/directory"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/internal/password"
	"github.com/sealgate/sealgate/internal/upstream"
	"github.com/sealgate/sealgate/internal/users"
)

// maxGuessRate, a second, bounds the counters that strangers can add to the
// database. Hashing alone would not: an empty password takes no hash.
const maxGuessRate = 100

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
	directory                directory.Service
	hashing, waiting, asking chan struct{}
	pace                     *rate.Limiter
}

// NewPasswords hashes on up to half of the CPUs.
func NewPasswords(accounts directory.Service) *Passwords {
	slots := min(max(runtime.GOMAXPROCS(0)/2, 1), maxHashing)
	return &Passwords{
		directory: accounts, pace: rate.NewLimiter(maxGuessRate, maxGuessRate),
		hashing: make(chan struct{}, slots), waiting: make(chan struct{}, maxWaiting), asking: make(chan struct{}, maxWaiting),
	}
}

// Guess is a name and a password, and where they came from.
type Guess struct {
	Username, Password string
	Client             netip.Addr
	// KnownMachine is set if the browser is one of the named user's devices.
	KnownMachine token.Digest
	// KnownOwner is that user. Another source may have an account with the same login.
	KnownOwner identity.Key
}

// Verify returns the account that a guess is right for. It counts the guess first
// and refunds it if it is right, so parallel guesses gain nothing.
func (p *Passwords) Verify(ctx context.Context, config *snapshot.Snapshot, guess Guess) (identity.Account, error) {
	realm := config.Realm
	counters := countersFor(realm.Spec.Throttle, guess)
	// Those who are throttled already take no place in the queue.
	err := p.throttled(p.directory.Store.Throttled(ctx, p.directory.Now(), counters...))
	if err != nil {
		return identity.Account{}, err
	}
	var account identity.Account
	var right bool
	// A guess is counted only once it has a slot. Counted in the queue, a burst of
	// right passwords from one address would reach the limit before any was refunded.
	if busy := p.Hashing(ctx, func() {
		if err = p.count(ctx, counters); err == nil {
			account, right = realm.Directory.Authenticate(guess.Username, guess.Password)
		}
	}); busy != nil || err != nil {
		return identity.Account{}, cmp.Or(busy, err)
	}
	account, judged, err := p.firstToAccept(ctx, config, guess, account, right)
	if err != nil && judged {
		return identity.Account{}, err
	}
	// A double click abandons the first request, and is not a wrong guess. Nor is one that no source looked at.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), maxWait)
	defer cancel()
	return account, cmp.Or(err, p.directory.Store.Refund(ctx, counters...))
}

// firstToAccept asks, in order, the sources elsewhere that come before the list
// of users that accepted the guess, if one did. One that is down is passed over.
// judged is false if every source that might know the name was down.
func (p *Passwords) firstToAccept(ctx context.Context, config *snapshot.Snapshot, guess Guess, listed identity.Account, isListed bool) (account identity.Account, judged bool, err error) {
	var outage error
	refusal := ErrWrongPassword
	for _, source := range config.Realm.Sources {
		if isListed && source.Name == listed.Source {
			return listed, true, nil
		} else if source.Passwords() == nil || len(guess.Password) > password.MaxLength || len(guess.Username) > users.MaxEmailLength {
			continue
		}
		user, err := p.askElsewhere(ctx, source.Passwords(), guess)
		if err == nil {
			account, err = p.directory.Admit(ctx, config, source, user, users.Fold(guess.Username))
			return account, true, err
		} else if !errors.Is(err, upstream.ErrRefused) {
			outage = directory.OutageError{Source: source, Cause: err}
		} else {
			judged, refusal = true, fmt.Errorf("%w; %s: %w", refusal, source.Name, err)
		}
	}
	return identity.Account{}, judged || outage == nil || config.Realm.Directory.NameOf(guess.Username) != "", cmp.Or(outage, refusal)
}

func (p *Passwords) askElsewhere(ctx context.Context, source upstream.PasswordSource, guess Guess) (upstream.User, error) {
	select {
	case p.asking <- struct{}{}:
		defer func() { <-p.asking }()
	default:
		return upstream.User{}, ErrBusy
	}
	ctx, cancel := context.WithTimeout(ctx, maxWait)
	defer cancel()
	return source.Authenticate(ctx, strings.TrimSpace(guess.Username), guess.Password)
}

func (p *Passwords) count(ctx context.Context, counters []store.Counter) error {
	waiting, cancel := context.WithTimeout(ctx, maxWait)
	defer cancel()
	if p.pace.Wait(waiting) != nil {
		return cmp.Or(ctx.Err(), ErrBusy)
	}
	return p.throttled(p.directory.Store.Attempt(ctx, p.directory.Now(), counters...))
}

func (p *Passwords) throttled(retryAt time.Time, err error) error {
	if err == nil && !retryAt.IsZero() {
		return ThrottledError{retryAt.Sub(p.directory.Now())}
	}
	return err
}

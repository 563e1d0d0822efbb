package directory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/authserver/internal/vault"
	"github.com/sealgate/sealgate/internal/upstream"
)

const (
	// askTimeout is well within leaseTime, so no two replicas spend one refresh token.
	askTimeout = 15 * time.Second
	leaseTime  = time.Minute
	leasePoll  = 100 * time.Millisecond
	// justAsked is how old an answer may be for a new sign-in.
	justAsked = time.Second
)

// errLeased means that another replica is asking.
var errLeased = errors.New("another server is asking the source")

// Refresh asks an account's source again, unless its last answer is younger than
// maxAge. Known then has the result. Its error may be ErrGone, errLeased,
// upstream.ErrCannotRecheck or an OutageError.
func (s Service) Refresh(ctx context.Context, config *snapshot.Snapshot, key identity.Key, id token.Digest, maxAge time.Duration) error {
	source := config.Realm.Source(key.Source)
	if source == nil || source.Upstream == nil {
		return nil
	}
	var mine bool
	var why error
	held, err := goneIfNotFound(s.grants().Change(ctx, id, s.Now(), func(g *grant) {
		switch mine, why = false, nil; {
		case g.Final:
			why = upstream.ErrCannotRecheck
		case s.Now().Sub(g.CheckedAt) < maxAge:
		case s.Now().Before(g.LeasedUntil):
			why = errLeased
		default:
			mine, g.LeasedUntil = true, s.Now().Add(leaseTime)
		}
	}))
	if err != nil || !mine {
		return cmp.Or(err, why)
	}
	// A refresh token may be spent from here on, so the caller's leaving must not lose the next.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), leaseTime)
	defer cancel()
	return s.ask(ctx, config, source, id, held)
}

func (s Service) ask(ctx context.Context, config *snapshot.Snapshot, source *snapshot.Source, id token.Digest, held *grant) error {
	askedAt := s.Now()
	answer, failure := held.open(config, id)
	if failure == nil {
		asking, cancel := context.WithTimeout(ctx, askTimeout)
		answer, failure = source.Upstream.Recheck(asking, answer)
		cancel()
	} else if !errors.Is(failure, vault.ErrNoKey) {
		// Waiting would not help: the source could never be asked about this user again.
		failure = fmt.Errorf("%w: the grant does not open under this realm key", upstream.ErrRefused)
	}
	if failure == nil && answer.Subject != held.User.Subject {
		failure = upstream.ErrRefused
	} else if failure == nil && answer.Name != held.User.Name {
		_, failure = s.named(ctx, config.Realm, source, answer, id)
	}
	if errors.Is(failure, upstream.ErrRefused) || errors.Is(failure, ErrGone) {
		return cmp.Or(s.grants().Delete(ctx, id), fmt.Errorf("%w: %w", ErrGone, failure))
	}
	if failure != nil {
		spent := answer.Grant
		answer, askedAt = held.User, held.CheckedAt
		answer.Grant = spent
	}
	if err := held.set(config, id, answer); err != nil {
		return err
	}
	final := errors.Is(failure, upstream.ErrCannotRecheck)
	err := s.save(ctx, id, func(g *grant) {
		g.User, g.Sealed, g.CheckedAt, g.Final, g.LeasedUntil = held.User, held.Sealed, askedAt, final, time.Time{}
	})
	if err != nil || failure == nil || final {
		return cmp.Or(err, failure)
	}
	return OutageError{source, failure}
}

// save tries until ctx ends, since it may hold the only copy of a new refresh token.
func (s Service) save(ctx context.Context, id token.Digest, edit func(*grant)) error {
	for {
		_, err := goneIfNotFound(s.grants().Change(ctx, id, s.Now(), edit))
		if err == nil || errors.Is(err, ErrGone) {
			return err
		}
		select {
		case <-ctx.Done():
			return err
		case <-time.After(time.Second):
		}
	}
}

// Vouch is for a new sign-in that involves no password: it returns the account
// only if its source accepts it now, and keeps the grant for that sign-in.
func (s Service) Vouch(ctx context.Context, config *snapshot.Snapshot, key identity.Key, id token.Digest) (identity.Account, error) {
	err := s.Refresh(ctx, config, key, id, justAsked)
	for waited := time.Duration(0); errors.Is(err, errLeased) && waited < askTimeout && ctx.Err() == nil; waited += leasePoll {
		time.Sleep(leasePoll)
		err = s.Refresh(ctx, config, key, id, justAsked+waited+leasePoll)
	}
	if errors.Is(err, errLeased) {
		err = OutageError{config.Realm.Source(key.Source), err}
	} else if err == nil && id != "" {
		until := s.Now().Add(outlastingASignIn(config))
		_, err = goneIfNotFound(s.grants().Change(ctx, id, s.Now(), func(g *grant) {
			if until.After(g.ExpiresAt) {
				g.ExpiresAt = until
			}
		}))
	}
	if err != nil {
		return identity.Account{}, err
	}
	return s.Known(ctx, config, key, id)
}

// VouchFor is Vouch for a profile's latest grant. A source that takes passwords
// can be asked about a subject even when no grant is left.
func (s Service) VouchFor(ctx context.Context, config *snapshot.Snapshot, key identity.Key, latest token.Digest) (identity.Account, error) {
	account, err := s.Vouch(ctx, config, key, latest)
	source := config.Realm.Source(key.Source)
	if !errors.Is(err, ErrGone) || source == nil || source.Passwords() == nil {
		return account, err
	}
	user, err := source.Upstream.Recheck(ctx, upstream.User{Subject: key.Subject})
	if errors.Is(err, upstream.ErrRefused) || err == nil && user.Subject != key.Subject {
		return identity.Account{}, ErrGone
	} else if err != nil {
		return identity.Account{}, OutageError{source, err}
	}
	return s.Admit(ctx, config, source, user, "")
}

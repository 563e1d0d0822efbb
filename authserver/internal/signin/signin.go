// Package signin begins, keeps and ends sign-ins at the portal.
package signin

import (
	"context"
	"crypto/rand"
	"errors"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

// ErrNoKeys means that the Realm names a KeyStore that is not in force.
var ErrNoKeys = errors.New("the Realm names a KeyStore that does not exist")

// Service works on the sign-ins in a store. Every snapshot passed to it has a Realm.
type Service struct {
	Store       *store.Store
	Revocations *revocation.Feed
	Audit       audit.Recorder
	Now         func() time.Time
}

// New returns a sign-in that is not stored yet.
func New(config *snapshot.Snapshot, account identity.Account, choices identity.Choices, now time.Time) (*store.SignIn, error) {
	keys := config.KeyStore(choices.Private)
	if keys == nil {
		return nil, ErrNoKeys
	}
	signIn := &store.SignIn{
		Account:     account,
		Choices:     choices,
		RealmSerial: config.Realm.Serial,
		CreatedAt:   now,
		IdleUntil:   keys.Current(now).IdleDeadline(now),
		ExpiresAt:   now.Add(config.Realm.Spec.MaxSessionAge.Duration),
	}
	_, _ = rand.Read(signIn.ID[:])
	return signIn, nil
}

// Resume returns the sign-in that a browser's token names, which is nil if the
// standing is None. One that is Live is up to date, and counts as in use.
func (s *Service) Resume(ctx context.Context, config *snapshot.Snapshot, held token.Token) (*store.SignIn, Standing, error) {
	if held == "" {
		return nil, None, nil
	}
	return s.resume(ctx, config, func() (*store.SignIn, error) { return s.Store.SignInByToken(ctx, held.Digest()) })
}

// ResumeID is Resume for a sign-in that the browser has proved in another way.
func (s *Service) ResumeID(ctx context.Context, config *snapshot.Snapshot, id identity.SignInID) (*store.SignIn, Standing, error) {
	return s.resume(ctx, config, func() (*store.SignIn, error) { return s.Store.SignIn(ctx, id) })
}

func (s *Service) resume(ctx context.Context, config *snapshot.Snapshot, read func() (*store.SignIn, error)) (*store.SignIn, Standing, error) {
	for settled := false; ; {
		signIn, err := read()
		if errors.Is(err, store.ErrNotFound) {
			return nil, None, nil
		} else if err != nil {
			return nil, None, err
		}
		now := s.Now()
		standing := StandingOf(signIn, config.Realm, now)
		if wait := settleTime - s.Revocations.Unbroken(now); standing == Idle && wait > 0 && !settled {
			// The database has only just come back, and any replica may hold sightings for it.
			select {
			case <-ctx.Done():
				return nil, None, ctx.Err()
			case <-time.After(wait):
			}
			settled = true
			continue
		} else if standing != Live {
			return signIn, standing, nil
		}
		if changed, err := s.bringUpToDate(ctx, config, signIn); err != nil {
			return nil, None, err
		} else if !changed {
			return signIn, Live, s.extend(ctx, config, signIn, now)
		}
	}
}

func (s *Service) extend(ctx context.Context, config *snapshot.Snapshot, signIn *store.SignIn, now time.Time) error {
	keys := config.KeyStore(signIn.Private)
	if keys == nil {
		return ErrNoKeys
	}
	until := keys.Current(now).IdleDeadline(now)
	if !until.After(signIn.IdleUntil) {
		return nil
	}
	return s.Store.Extend(ctx, map[identity.SignInID]store.Sighting{signIn.ID: {At: now, IdleUntil: until}})
}

// End revokes a sign-in on every host.
func (s *Service) End(ctx context.Context, id identity.SignInID, expiresAt time.Time) error {
	if err := s.Store.Revoke(ctx, id, expiresAt); err != nil {
		return err
	}
	s.CatchUp(ctx)
	return nil
}

// CatchUp puts a revocation in force on this replica without waiting for its
// next poll, which makes up for a failure here.
func (s *Service) CatchUp(ctx context.Context) { _ = s.Revocations.CatchUp(ctx, s.Now()) }

// Peek is Resume, but asks no source and does not count as use.
func (s *Service) Peek(ctx context.Context, config *snapshot.Snapshot, held token.Token) (*store.SignIn, Standing, error) {
	if held == "" {
		return nil, None, nil
	}
	signIn, err := s.Store.SignInByToken(ctx, held.Digest())
	if errors.Is(err, store.ErrNotFound) {
		return nil, None, nil
	} else if err != nil {
		return nil, None, err
	}
	return signIn, StandingOf(signIn, config.Realm, s.Now()), nil
}

// Unrevoked returns the sign-in that a token names for as long as there is
// anything to end, or nil.
func (s *Service) Unrevoked(ctx context.Context, config *snapshot.Snapshot, held token.Token) (*store.SignIn, error) {
	signIn, standing, err := s.Peek(ctx, config, held)
	if standing == None || standing == Revoked || !s.Now().Before(signIn.ExpiresAt) {
		return nil, err
	}
	return signIn, nil
}

// Package signin begins, keeps and ends sign-ins at the portal.
package signin

import (
	"context"
	"crypto/rand"
	"errors"
	"log/slog"
	"time"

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
	Logger      *slog.Logger
	Now         func() time.Time
}

// Begin signs in a browser that holds a token, or none, and returns the token
// that it should hold. A second tab's form thus keeps the first tab's sign-in,
// and anyone else's sign-in in that browser ends.
func (s *Service) Begin(ctx context.Context, config *snapshot.Snapshot, held token.Token, account identity.Account, choices identity.Choices) (token.Token, *store.SignIn, error) {
	keys, now := config.KeyStore(choices.Private), s.Now()
	if keys == nil {
		return "", nil, ErrNoKeys
	}
	previous, standing, err := s.Resume(ctx, config, held)
	switch {
	case err != nil:
		return "", nil, err
	case standing == Live && previous.Account == account && previous.Choices == choices:
		return held, previous, nil
	case standing == Live, standing == Idle:
		if err := s.End(ctx, previous.ID, previous.ExpiresAt); err != nil {
			return "", nil, err
		}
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
	fresh := token.New()
	return fresh, signIn, s.Store.AddSignIn(ctx, fresh.Digest(), signIn)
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
	for {
		signIn, err := read()
		if errors.Is(err, store.ErrNotFound) {
			return nil, None, nil
		} else if err != nil {
			return nil, None, err
		}
		now := s.Now()
		if standing := standingOf(signIn, config.Realm, now); standing != Live {
			return signIn, standing, nil
		}
		if changed, err := s.bringUpToDate(ctx, config.Realm, signIn); err != nil {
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
	// This replica need not wait for its next poll, which makes up for a failure here.
	_ = s.Revocations.CatchUp(ctx, s.Now())
	return nil
}

// Unrevoked returns the sign-in that a token names for as long as there is
// anything to end, or nil. Unlike Resume it does not count as use.
func (s *Service) Unrevoked(ctx context.Context, held token.Token) (*store.SignIn, error) {
	signIn, err := s.Store.SignInByToken(ctx, held.Digest())
	if errors.Is(err, store.ErrNotFound) || err == nil && (signIn.Revoked || !s.Now().Before(signIn.ExpiresAt)) {
		return nil, nil
	}
	return signIn, err
}

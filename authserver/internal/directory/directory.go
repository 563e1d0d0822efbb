// Package directory says what has become of an account, whatever its source.
// Lists of users are in memory. For a source that lives elsewhere, a grant in the
// database holds what it last said, so that an outage there changes nothing here.
package directory

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/internal/upstream"
)

// ErrGone is a definite refusal: the account is removed or disabled, or its grant is withdrawn.
var ErrGone = errors.New("the source no longer accepts the account")

// NameError means that a source's user cannot have the name that it gave. It is also an ErrGone.
type NameError struct{ Name, Why string }

func (e NameError) Error() string { return fmt.Sprintf("the name %q %s", e.Name, e.Why) }

// Unwrap returns ErrGone.
func (NameError) Unwrap() error { return ErrGone }

// OutageError means that a source could not say: it is down, or set up wrongly.
type OutageError struct {
	Source *snapshot.Source
	Cause  error
}

func (e OutageError) Error() string { return fmt.Sprintf("source %s: %v", e.Source.Name, e.Cause) }

// Unwrap returns the Cause.
func (e OutageError) Unwrap() error { return e.Cause }

// Service asks the sources. Every snapshot passed to it has a Realm.
type Service struct {
	Store *store.Store
	Audit audit.Recorder
	Now   func() time.Time
}

// Known returns an account as its source last described it, and asks no source.
func (s Service) Known(ctx context.Context, config *snapshot.Snapshot, key identity.Key, id token.Digest) (identity.Account, error) {
	source := config.Realm.Source(key.Source)
	if source == nil || source.Upstream == nil {
		if account, exists := config.Realm.Directory.Lookup(key.Source, key.Subject); exists {
			return account, nil
		}
		return identity.Account{}, ErrGone
	}
	held, err := s.grant(ctx, id)
	if err != nil {
		return identity.Account{}, err
	}
	return accountOf(config.Realm, source, held.User, id)
}

// Contact returns where to warn a profile's user, and false if they are known to be gone.
func Contact(realm *snapshot.Realm, p *profile.Profile) (identity.Account, bool) {
	if source := realm.Source(p.Source); source == nil || source.Upstream == nil {
		return realm.Directory.Lookup(p.Source, p.Subject)
	}
	return identity.Account{User: identity.User{Source: p.Source, Name: p.Name, Email: p.Email}, Subject: p.Subject, Phone: p.Phone}, true
}

// Admit records a user whom a source has just authenticated. login is what they typed, if anything.
func (s Service) Admit(ctx context.Context, config *snapshot.Snapshot, source *snapshot.Source, user upstream.User, login string) (identity.Account, error) {
	id := token.New().Digest()
	account, err := s.named(ctx, config.Realm, source, user, id)
	if err != nil {
		return identity.Account{}, err
	}
	account.Login = login
	held := &grant{CheckedAt: s.Now(), ExpiresAt: s.Now().Add(grantLifetime(config))}
	if err := held.set(config, id, user); err != nil {
		return identity.Account{}, err
	}
	return account, s.grants().Add(ctx, id, account.Key(), user.Session, held)
}

// Logout withdraws the grants that a source's logout token names, and says whose they were.
func (s Service) Logout(ctx context.Context, source *snapshot.Source, logout upstream.Logout) ([]identity.Key, error) {
	return s.grants().DeleteSession(ctx, source.Name, logout.Subject, logout.Session)
}

// SignOutURL ends an account's session at its source, or is empty.
func (s Service) SignOutURL(ctx context.Context, config *snapshot.Snapshot, account identity.Account, returnTo string) (string, error) {
	source := config.Realm.Source(account.Source)
	if source == nil {
		return "", nil
	}
	sessions, keepsSessions := source.Upstream.(upstream.SessionSource)
	if !keepsSessions {
		return "", nil
	}
	held, err := s.grant(ctx, account.Grant)
	if errors.Is(err, ErrGone) {
		return "", nil
	} else if err != nil {
		return "", err
	}
	last, err := held.open(config, account.Grant)
	if err != nil {
		return "", err
	}
	return sessions.SignOutURL(ctx, last, returnTo)
}

package signin

import (
	"context"
	"errors"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/directory"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/store"
)

const (
	askersPerSource = 8
	// giveUpAfter outages in a row, a source is left alone until the next round.
	giveUpAfter = 2 * askersPerSource
)

// Directory says what has become of accounts.
func (s *Service) Directory() directory.Service {
	return directory.Service{Store: s.Store, Audit: s.Audit, Now: s.Now}
}

// Revalidate compares every open sign-in with what is known of its account. It asks no
// source. One that looks idle counts, since its last use may not have reached the database.
func (s *Service) Revalidate(ctx context.Context, config *snapshot.Snapshot) error {
	return s.Store.EachOpenSignIn(ctx, s.Now(), func(signIn *store.SignIn) error {
		_, err := s.bringUpToDate(ctx, config, signIn)
		return err
	})
}

// RevalidateAccount is Revalidate for one account.
func (s *Service) RevalidateAccount(ctx context.Context, config *snapshot.Snapshot, key identity.Key) error {
	open, err := s.Store.OpenSignInsOf(ctx, key, s.Now())
	for _, signIn := range open {
		if _, err := s.bringUpToDate(ctx, config, signIn); err != nil {
			return err
		}
	}
	return err
}

// AskSource asks a source that lives elsewhere about those of its sign-ins that
// it has not vouched for within maxAge. An outage ends none, and is returned.
func (s *Service) AskSource(ctx context.Context, config *snapshot.Snapshot, source *snapshot.Source, maxAge time.Duration) error {
	var askers errgroup.Group
	askers.SetLimit(askersPerSource)
	var mu sync.Mutex
	var outage error
	inARow := 0
	err := s.Store.EachOpenSignIn(ctx, s.Now(), func(signIn *store.SignIn) error {
		if signIn.Source == source.Name && s.Now().Before(signIn.IdleUntil.Add(time.Minute)) {
			askers.Go(func() error {
				err := s.Directory().Refresh(ctx, config, signIn.Key(), signIn.Grant, maxAge)
				mu.Lock()
				if _, down := errors.AsType[directory.OutageError](err); down {
					outage, inARow = err, inARow+1
				} else {
					inARow = 0
				}
				mu.Unlock()
				if errors.Is(err, directory.ErrGone) {
					s.Audit(audit.Entry{Event: audit.SignInRefused, User: signIn.Name, SignIn: signIn.ID, Detail: source.Name + ": " + err.Error()})
				}
				_, err = s.bringUpToDate(ctx, config, signIn)
				return err
			})
		}
		mu.Lock()
		defer mu.Unlock()
		if inARow >= giveUpAfter {
			return outage
		}
		return nil
	})
	if failure := askers.Wait(); err == nil {
		err = errors.Join(failure, outage)
	}
	return err
}

// bringUpToDate ends or revises a sign-in whose account has changed, and reports
// whether signIn no longer describes its row.
func (s *Service) bringUpToDate(ctx context.Context, config *snapshot.Snapshot, signIn *store.SignIn) (changed bool, err error) {
	if isFromNewerRealm(signIn, config.Realm, s.Now()) {
		return false, nil
	}
	current, err := s.Directory().Known(ctx, config, signIn.Key(), signIn.Grant)
	if err != nil && !errors.Is(err, directory.ErrGone) {
		return false, err
	}
	found := review(signIn, current, err == nil)
	switch found {
	case unchanged:
		return false, nil
	case detailsChanged:
		if err = s.Store.Revise(ctx, signIn, current, config.Realm.Serial); errors.Is(err, store.ErrNotFound) {
			return true, nil
		} else if err == nil {
			s.Audit(audit.Entry{Event: audit.SignInRevised, User: signIn.Name, SignIn: signIn.ID, Detail: string(found)})
		}
		return true, err
	}
	accounts := account.Service{Store: s.Store, Audit: s.Audit, Revoked: s.CatchUp, Now: s.Now}
	return true, accounts.Apply(ctx, signIn.Key(), func(c *account.Change) error {
		if device := c.Profile.Device(signIn.Device); device != nil && device.Armed != nil {
			device.Interrupted = true
		}
		c.End(audit.SignInEnded, string(found), func(other *store.SignIn) bool { return other.ID == signIn.ID })
		return nil
	})
}

package directory

import (
	"context"

	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/internal/users"
)

// adoptPresumed applies a lock or a code that an admin gave to a name before
// anyone had signed in under it, when its subject could not be known.
func (s Service) adoptPresumed(ctx context.Context, key identity.Key, name string) error {
	presumed, err := s.Store.Profile(ctx, identity.Key{Source: key.Source, Subject: users.Fold(name)})
	if err != nil || !presumed.Presumed || presumed.Key == key {
		return err
	}
	own, err := s.Store.Profile(ctx, key)
	if err != nil {
		return err
	} else if own.Handle == "" {
		return s.Store.MoveProfile(ctx, presumed.Key, key.Subject)
	}
	// The account was known by another name.
	accounts := account.Service{Store: s.Store, Audit: s.Audit, Now: s.Now}
	if err := accounts.Apply(ctx, key, account.Adopt(presumed)); err != nil {
		return err
	}
	return s.Store.DeleteProfile(ctx, presumed.Key)
}

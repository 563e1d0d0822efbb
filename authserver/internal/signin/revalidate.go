package signin

import (
	"context"
	"errors"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/store"
)

// RevalidateInterval is the longest time between two calls of Revalidate.
const RevalidateInterval = 2 * time.Minute

// Revalidate checks every open sign-in against its source. It includes those
// that look idle, whose last use may not have reached the database.
func (s *Service) Revalidate(ctx context.Context, realm *snapshot.Realm) error {
	var after identity.SignInID
	for {
		page, err := s.Store.OpenSignIns(ctx, after, s.Now())
		if err != nil || len(page) == 0 {
			return err
		}
		for _, signIn := range page {
			if _, err := s.bringUpToDate(ctx, realm, signIn); err != nil {
				return err
			}
			after = signIn.ID
		}
	}
}

// bringUpToDate ends or revises a sign-in whose account has changed, and reports
// whether signIn no longer describes its row.
func (s *Service) bringUpToDate(ctx context.Context, realm *snapshot.Realm, signIn *store.SignIn) (changed bool, err error) {
	found, account := review(signIn, realm, s.Now())
	event := audit.SignInEnded
	switch found {
	case unchanged:
		return false, nil
	case detailsChanged:
		event, err = audit.SignInRevised, s.Store.Revise(ctx, signIn, account, realm.Serial)
	case passwordChanged, accountGone:
		err = s.End(ctx, signIn.ID, signIn.ExpiresAt)
	}
	if errors.Is(err, store.ErrNotFound) {
		return true, nil
	} else if err == nil {
		s.Audit(audit.Entry{Event: event, User: signIn.Name, SignIn: signIn.ID, Detail: string(found)})
	}
	return true, err
}

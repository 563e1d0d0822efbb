package directory

import (
	"context"
	"errors"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/authserver/internal/vault"
	"github.com/sealgate/sealgate/internal/upstream"
)

type grant struct {
	// User lacks its Grant, which is in Sealed.
	User        upstream.User `json:"user"`
	Sealed      vault.Sealed  `json:"sealed,omitempty"`
	CheckedAt   time.Time     `json:"checkedAt"`
	LeasedUntil time.Time     `json:"leasedUntil,omitzero"`
	// Final means that the source gave no means to ask again.
	Final     bool      `json:"final,omitempty"`
	ExpiresAt time.Time `json:"expiresAt"`
}

func (g *grant) Expiry() time.Time { return g.ExpiresAt }

func outlastingASignIn(config *snapshot.Snapshot) time.Duration {
	return config.Realm.Spec.MaxSessionAge.Duration + time.Hour
}

// grantLifetime outlasts a sign-in, and the automatic ones that may follow from it.
func grantLifetime(config *snapshot.Snapshot) time.Duration {
	lifetime := outlastingASignIn(config)
	if policy := config.DevicePolicy(); policy != nil && policy.AutoSignIn.Allowed {
		lifetime += policy.AutoSignIn.MaxAge.Duration
	}
	return lifetime
}

// set keeps the sealed secret if user has none.
func (g *grant) set(config *snapshot.Snapshot, id token.Digest, user upstream.User) (err error) {
	if len(user.Grant) > 0 {
		g.Sealed, err = vault.Seal(config.RealmKey, vault.Grant, id, user.Grant)
	}
	g.User, g.User.Grant = user, nil
	return err
}

func (g *grant) open(config *snapshot.Snapshot, id token.Digest) (user upstream.User, err error) {
	if user = g.User; g.Sealed != "" {
		user.Grant, err = vault.Open(config.RealmKey, vault.Grant, id, g.Sealed)
	}
	return user, err
}

func (s Service) grants() store.GrantTable[grant, *grant] { return store.Grants[grant](s.Store) }

func (s Service) grant(ctx context.Context, id token.Digest) (*grant, error) {
	return goneIfNotFound(s.grants().Get(ctx, id, s.Now()))
}

func goneIfNotFound(held *grant, err error) (*grant, error) {
	if errors.Is(err, store.ErrNotFound) {
		return nil, ErrGone
	}
	return held, err
}

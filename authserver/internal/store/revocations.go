package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
)

// Revoke ends a sign-in and all of its cookies. It needs no row, so a cookie
// that outlived a restored or lost database can still be signed out.
func (s *Store) Revoke(ctx context.Context, id identity.SignInID, expiresAt time.Time) error {
	return s.transact(ctx, func(tx *sql.Tx) error { return s.revoke(ctx, tx, &SignIn{ID: id, ExpiresAt: expiresAt}) })
}

func (s *Store) revoke(ctx context.Context, tx *sql.Tx, signIns ...*SignIn) error {
	expiries := map[identity.SignInID]time.Time{}
	for _, signIn := range signIns {
		expiries[signIn.ID] = signIn.ExpiresAt
	}
	ids := sortedIDs(expiries)
	for _, id := range ids {
		if _, err := tx.ExecContext(ctx, `UPDATE sign_ins SET revoked = TRUE WHERE id = $1`, hexID(id)); err != nil {
			return err
		}
	}
	for _, id := range ids {
		if err := s.publish(ctx, tx, id, revocation.Forever, expiries[id]); err != nil {
			return err
		}
	}
	return nil
}

// publish adds to the feed. Call it last, since it holds up every other
// revocation until the transaction ends.
func (s *Store) publish(ctx context.Context, tx *sql.Tx, id identity.SignInID, minRevision uint32, expiresAt time.Time) error {
	position, err := s.nextPosition(ctx, tx)
	if err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx,
		`INSERT INTO revocations (sign_in_id, position, min_revision, expires_at) VALUES ($1, $2, $3, $4)
		ON CONFLICT (sign_in_id) DO UPDATE SET position = excluded.position, min_revision = excluded.min_revision
		WHERE revocations.min_revision < excluded.min_revision`,
		hexID(id), position, minRevision, instant(expiresAt))
	return err
}

func (s *Store) nextPosition(ctx context.Context, tx *sql.Tx) (position int64, err error) {
	err = tx.QueryRowContext(ctx, `UPDATE revocation_counter SET position = `+s.dialect.nextPosition+` RETURNING position`).Scan(&position)
	return position, err
}

// Revocations is a revocation.Reader.
func (s *Store) Revocations(ctx context.Context, after int64) ([]revocation.Entry, error) {
	entries, err := listIn(ctx, s.feed, func(row scanner) (entry revocation.Entry, err error) {
		err = row.Scan(&entry.Position, (*hexID)(&entry.SignIn), &entry.MinRevision, (*instant)(&entry.KeepUntil))
		return entry, err
	}, `SELECT position, sign_in_id, min_revision, expires_at FROM revocations WHERE position > $1 ORDER BY position LIMIT $2`, after, revocation.PageSize)
	return entries, s.outcome(err)
}

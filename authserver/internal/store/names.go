package store

import (
	"context"
	"database/sql"

	"github.com/sealgate/sealgate/authserver/internal/identity"
)

// ClaimName gives a name to an account unless another has it, and returns the
// holder. A holder for which lapsed is true loses it.
func (s *Store) ClaimName(ctx context.Context, name string, claimant identity.Key, lapsed func(identity.Key) bool) (holder identity.Key, err error) {
	err = s.transact(ctx, func(tx *sql.Tx) (err error) {
		holder, err = scanKey(tx.QueryRowContext(ctx, `INSERT INTO names (name, source, subject) VALUES ($1, $2, $3)
			ON CONFLICT (name) DO UPDATE SET source = names.source RETURNING source, subject`, name, claimant.Source, claimant.Subject))
		if err == nil && holder != claimant && lapsed(holder) {
			holder = claimant
			_, err = tx.ExecContext(ctx, `UPDATE names SET source = $1, subject = $2 WHERE name = $3`, claimant.Source, claimant.Subject, name)
		}
		return err
	})
	return holder, err
}

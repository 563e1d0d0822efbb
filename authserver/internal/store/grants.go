package store

import (
	"context"
	"database/sql"
	"encoding/json"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

// GrantTable is the grants, which can also be found as a source names them.
type GrantTable[T any, P Document[T]] struct{ Documents[T, P] }

// Grants is the table of what sources elsewhere have granted.
func Grants[T any, P Document[T]](s *Store) GrantTable[T, P] {
	return GrantTable[T, P]{Documents[T, P]{s, "grants"}}
}

// Add stores the grant of an account's session at its source. session may be empty.
func (g GrantTable[T, P]) Add(ctx context.Context, id token.Digest, key identity.Key, session string, grant P) error {
	body, err := json.Marshal(grant)
	if err == nil {
		_, err = g.store.writer.ExecContext(ctx, `INSERT INTO grants (digest, source, subject, session, body, expires_at) VALUES ($1, $2, $3, $4, $5, $6)`,
			id, key.Source, key.Subject, sessionKey(session), string(body), instant(grant.Expiry()))
	}
	return g.store.outcome(err)
}

// DeleteSession deletes the grants of a subject, of a session, or of a subject's
// session, and says whose they were. With a subject, a grant of no known session counts too.
func (g GrantTable[T, P]) DeleteSession(ctx context.Context, source, subject, session string) (owners []identity.Key, err error) {
	if !storable(subject) {
		return nil, nil
	}
	err = g.store.transact(ctx, func(tx *sql.Tx) (err error) {
		owners, err = listIn(ctx, tx, scanKey, `DELETE FROM grants WHERE source = $1 AND (
			$2 <> '' AND subject = $2 AND ($3 = '' OR session IN ($3, '')) OR $2 = '' AND $3 <> '' AND session = $3) RETURNING source, subject`,
			source, subject, sessionKey(session))
		return err
	})
	return owners, err
}

// maxSessionLength is well within what PostgreSQL can index.
const maxSessionLength = 1024

// sessionKey stands in for a session's name that a column cannot hold.
func sessionKey(session string) string {
	if len(session) > maxSessionLength || !storable(session) {
		return string(token.DigestOf("session", session))
	}
	return session
}

func scanKey(row scanner) (key identity.Key, err error) {
	err = row.Scan(&key.Source, &key.Subject)
	return key, err
}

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

// MoveProfile gives a profile to another subject of its source, unless that has one.
func (s *Store) MoveProfile(ctx context.Context, from identity.Key, subject string) error {
	_, err := s.writer.ExecContext(ctx, `UPDATE profiles SET subject = $1 WHERE source = $2 AND subject = $3
		AND NOT EXISTS (SELECT 1 FROM profiles WHERE source = $2 AND subject = $1)`, subject, from.Source, from.Subject)
	return s.outcome(err)
}

// Release gives up the account's names and grants.
func (a *AccountTx) Release() {
	for _, query := range [...]string{`DELETE FROM names WHERE source = $1 AND subject = $2`, `DELETE FROM grants WHERE source = $1 AND subject = $2`} {
		_, err := a.tx.ExecContext(a.ctx, query, a.Profile.Source, a.Profile.Subject)
		a.note(err)
	}
}

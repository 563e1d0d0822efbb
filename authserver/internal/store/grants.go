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

package store

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/device"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

// Document is a pointer to something that is stored as JSON until its Expiry.
type Document[T any] interface {
	*T
	Expiry() time.Time
}

// Documents is a table of them, by digest.
type Documents[T any, P Document[T]] struct {
	store *Store
	table string
}

// Machines is the table of browsers.
func (s *Store) Machines() Documents[device.Machine, *device.Machine] {
	return Documents[device.Machine, *device.Machine]{s, "machines"}
}

// Attempts is the table of sign-ins that are under way.
func Attempts[T any, P Document[T]](s *Store) Documents[T, P] { return Documents[T, P]{s, "attempts"} }

func (d Documents[T, P]) in(query string) string { return fmt.Sprintf(query, d.table) }

// Add stores a new document.
func (d Documents[T, P]) Add(ctx context.Context, digest token.Digest, document P) error {
	body, err := json.Marshal(document)
	if err == nil {
		_, err = d.store.writer.ExecContext(ctx, d.in(`INSERT INTO %s (digest, body, expires_at) VALUES ($1, $2, $3)`), digest, string(body), instant(document.Expiry()))
	}
	return d.store.outcome(err)
}

// Get returns a document that has not expired.
func (d Documents[T, P]) Get(ctx context.Context, digest token.Digest, now time.Time) (P, error) {
	document, _, err := d.read(ctx, digest, now)
	return document, err
}

func (d Documents[T, P]) read(ctx context.Context, digest token.Digest, now time.Time) (document P, body string, err error) {
	err = d.store.reader.QueryRowContext(ctx, d.in(`SELECT body FROM %s WHERE digest = $1 AND expires_at > $2`), digest, instant(now)).Scan(&body)
	if err == nil {
		err = json.Unmarshal([]byte(body), &document)
	}
	return document, body, d.store.outcome(err)
}

// Change edits a document by compare-and-swap, and returns it as edited. If
// someone else got there first, edit is called again on their version.
func (d Documents[T, P]) Change(ctx context.Context, digest token.Digest, now time.Time, edit func(P)) (P, error) {
	for {
		document, before, err := d.read(ctx, digest, now)
		if err != nil {
			return nil, err
		}
		edit(document)
		after, err := json.Marshal(document)
		if err != nil || string(after) == before {
			return document, err
		}
		result, err := d.store.writer.ExecContext(ctx, d.in(`UPDATE %s SET body = $1, expires_at = $2 WHERE digest = $3 AND body = $4`),
			string(after), instant(document.Expiry()), digest, before)
		if err != nil {
			return nil, d.store.outcome(err)
		}
		if swapped, err := result.RowsAffected(); err != nil || swapped == 1 {
			return document, d.store.outcome(err)
		}
	}
}

// Delete removes a document, if it is there.
func (d Documents[T, P]) Delete(ctx context.Context, digest token.Digest) error {
	_, err := d.store.writer.ExecContext(ctx, d.in(`DELETE FROM %s WHERE digest = $1`), digest)
	return d.store.outcome(err)
}

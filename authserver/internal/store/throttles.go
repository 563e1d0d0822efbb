package store

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/token"
)

// Counter limits attempts within a window that opens with the first.
type Counter struct {
	Digest token.Digest
	Limit  int32
	Window time.Duration
}

// Once is a Counter for something that may be used one time only.
func Once(digest token.Digest, remember time.Duration) Counter {
	return Counter{Digest: digest, Limit: 1, Window: remember}
}

// Attempt counts an attempt on every counter. If any is at its limit it counts
// on none, and returns when to try again; otherwise it returns the zero time.
// Callers list counters from the narrowest to the widest, so that none deadlocks.
func (s *Store) Attempt(ctx context.Context, now time.Time, counters ...Counter) (retryAt time.Time, err error) {
	err = s.transact(ctx, func(tx *sql.Tx) error {
		for _, counter := range counters {
			var attempts int64
			var until time.Time
			if err := tx.QueryRowContext(ctx,
				`INSERT INTO throttles (digest, attempts, expires_at) VALUES ($1, 1, $2) ON CONFLICT (digest) DO UPDATE SET
					attempts = CASE WHEN throttles.expires_at > $3 THEN throttles.attempts + 1 ELSE 1 END,
					expires_at = CASE WHEN throttles.expires_at > $3 THEN throttles.expires_at ELSE excluded.expires_at END
				RETURNING attempts, expires_at`,
				counter.Digest, instant(now.Add(counter.Window)), instant(now)).Scan(&attempts, (*instant)(&until)); err != nil {
				return err
			}
			if attempts > int64(counter.Limit) && until.After(retryAt) {
				retryAt = until
			}
		}
		if !retryAt.IsZero() {
			return errRollBack
		}
		return nil
	})
	return retryAt, err
}

// Refund takes back an attempt that turned out not to be a wrong guess.
func (s *Store) Refund(ctx context.Context, counters ...Counter) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		for _, counter := range counters {
			if _, err := tx.ExecContext(ctx, `UPDATE throttles SET attempts = attempts - 1 WHERE digest = $1`, counter.Digest); err != nil {
				return err
			}
			if _, err := tx.ExecContext(ctx, `DELETE FROM throttles WHERE digest = $1 AND attempts <= 0`, counter.Digest); err != nil {
				return err
			}
		}
		return nil
	})
}

// Throttled is Attempt, but only looks.
func (s *Store) Throttled(ctx context.Context, now time.Time, counters ...Counter) (retryAt time.Time, err error) {
	for _, counter := range counters {
		var until time.Time
		err := s.reader.QueryRowContext(ctx, `SELECT expires_at FROM throttles WHERE digest = $1 AND attempts >= $2 AND expires_at > $3`,
			counter.Digest, counter.Limit, instant(now)).Scan((*instant)(&until))
		if err != nil && !errors.Is(err, sql.ErrNoRows) {
			return time.Time{}, s.outcome(err)
		} else if until.After(retryAt) {
			retryAt = until
		}
	}
	return retryAt, nil
}

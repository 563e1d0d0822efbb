package store

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

// QueueAudit leaves entries for a server to log.
func (s *Store) QueueAudit(ctx context.Context, entries []audit.Entry, now time.Time) error {
	body, err := json.Marshal(entries)
	if err == nil {
		_, err = s.writer.ExecContext(ctx, `INSERT INTO audit_queue (id, body, queued_at) VALUES ($1, $2, $3)`, token.New(), string(body), instant(now))
	}
	return s.outcome(err)
}

// DrainAudit passes each queued entry to one server's recorder.
func (s *Store) DrainAudit(ctx context.Context, record audit.Recorder) error {
	ids, err := list(ctx, s, func(row scanner) (id string, err error) {
		err = row.Scan(&id)
		return id, err
	}, `SELECT id FROM audit_queue ORDER BY queued_at LIMIT 100`)
	if err != nil {
		return err
	}
	for _, id := range ids {
		var body []byte
		var entries []audit.Entry
		err := s.outcome(s.writer.QueryRowContext(ctx, `DELETE FROM audit_queue WHERE id = $1 RETURNING body`, id).Scan(&body))
		if errors.Is(err, ErrNotFound) {
			continue
		} else if err != nil {
			return err
		}
		if err := json.Unmarshal(body, &entries); err != nil {
			return err
		}
		for _, entry := range entries {
			record(entry)
		}
	}
	return nil
}

package store

import (
	"context"
	"fmt"
	"time"
)

// pruneBatch keeps each statement short, however much has piled up.
const pruneBatch = 1000

// expiring lists the tables that have an expires_at, with their keys.
var expiring = [...]struct{ table, key string }{
	{"tickets", "digest"}, {"throttles", "digest"}, {"attempts", "digest"}, {"machines", "digest"},
	{"grants", "digest"}, {"sign_ins", "id"}, {"revocations", "sign_in_id"},
}

// Prune deletes the rows that expired before a time. It leaves any that is in use
// for the next time.
func (s *Store) Prune(ctx context.Context, before time.Time) error {
	for _, e := range expiring {
		//nolint:gosec // The names are constants.
		query := fmt.Sprintf(`DELETE FROM %[1]s WHERE %[2]s IN (SELECT %[2]s FROM %[1]s WHERE expires_at < $1 LIMIT %[3]d%[4]s)`,
			e.table, e.key, pruneBatch, s.dialect.skipLocked)
		for deleted := int64(pruneBatch); deleted == pruneBatch; {
			result, err := s.writer.ExecContext(ctx, query, instant(before))
			if err == nil {
				deleted, err = result.RowsAffected()
			}
			if err != nil {
				return s.outcome(err)
			}
		}
	}
	return nil
}

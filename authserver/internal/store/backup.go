package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"time"
	"unicode/utf8"

	"github.com/sealgate/sealgate/authserver/internal/backup"
)

const counterTable = "revocation_counter"

// tables lists all but the schema's versions, in the order in which they are locked.
var tables = []string{"profiles", "names", "grants", "machines", "attempts", "throttles", "tickets", "audit_queue", "sign_ins", counterTable, "revocations"}

// Counts are the rows of each table.
type Counts map[string]int

// Backup writes every table as it was at one moment. It holds up no writer.
func (s *Store) Backup(ctx context.Context, out io.Writer, now time.Time) (Counts, error) {
	tx, err := s.bulk.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true})
	if err != nil {
		return nil, err
	}
	defer func() { _ = tx.Rollback() }()
	schema, err := schemaIn(ctx, tx)
	if err != nil {
		return nil, err
	}
	w, err := backup.NewWriter(out, backup.Header{Schema: schema, TakenAt: now.UTC().Truncate(time.Second)})
	if err != nil {
		return nil, err
	}
	counts := Counts{}
	for _, table := range tables {
		if counts[table], err = backUpTable(ctx, tx, w, table); err != nil {
			return nil, fmt.Errorf("table %s: %w", table, err)
		}
	}
	return counts, w.Finish()
}

func schemaIn(ctx context.Context, tx *sql.Tx) (version int64, err error) {
	err = tx.QueryRowContext(ctx, `SELECT max(version_id) FROM `+versionTable).Scan(&version)
	return version, err
}

func backUpTable(ctx context.Context, tx *sql.Tx, w *backup.Writer, name string) (count int, err error) {
	rows, err := tx.QueryContext(ctx, `SELECT * FROM `+name) //nolint:gosec // The name is a constant.
	if err != nil {
		return 0, err
	}
	defer rows.Close()
	columns, err := rows.ColumnTypes()
	if err != nil {
		return 0, err
	}
	table, row, into := backup.Table{Name: name}, make(backup.Row, len(columns)), make([]any, len(columns))
	for i, column := range columns {
		table.Columns, into[i] = append(table.Columns, column.Name()), &row[i]
	}
	if err := w.Table(table); err != nil {
		return 0, err
	}
	for ; rows.Next(); count++ {
		if err := rows.Scan(into...); err != nil {
			return 0, err
		}
		for i, column := range columns {
			if row[i], err = portable(row[i], column); err != nil {
				return 0, fmt.Errorf("column %s: %w", column.Name(), err)
			}
		}
		if err := w.Row(row); err != nil {
			return 0, err
		}
	}
	return count, rows.Err()
}

// portable refuses a value that would not come back from JSON as it is.
func portable(value any, column *sql.ColumnType) (any, error) {
	switch value := value.(type) {
	case bool:
		return value, nil
	case int64:
		// SQLite keeps a boolean as a number.
		if column.DatabaseTypeName() == "BOOLEAN" {
			return value != 0, nil
		}
		return value, nil
	case string:
		if !utf8.ValidString(value) {
			return nil, errors.New("a value is not UTF-8")
		}
		return value, nil
	}
	return nil, fmt.Errorf("a value is stored as %T", value)
}

package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/sealgate/sealgate/authserver/internal/backup"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
)

// ErrNotEmpty means that a restore would have mixed two databases.
var ErrNotEmpty = errors.New("is not empty")

// SignInFate is what a restore does with the sign-ins in a backup.
type SignInFate bool

const (
	// EndSignIns is for a backup with any age: some may have been ended since.
	EndSignIns SignInFate = false
	// KeepSignIns is for a database that has not changed since the backup.
	KeepSignIns SignInFate = true
)

// Restore fills an empty database from a backup, wholly or not at all. Columns
// that are newer than the backup get their defaults.
func (s *Store) Restore(ctx context.Context, from *backup.Reader, fate SignInFate) (Counts, error) {
	tx, err := s.bulk.BeginTx(ctx, nil)
	if err != nil {
		return nil, err
	}
	defer func() { _ = tx.Rollback() }()
	if schema, err := schemaIn(ctx, tx); err != nil {
		return nil, err
	} else if from.Schema > schema {
		return nil, fmt.Errorf("the backup's schema is version %d, and this Sealgate knows up to %d: run a newer Sealgate", from.Schema, schema)
	}
	if err := s.claimEmpty(ctx, tx); err != nil {
		return nil, err
	}
	counts, err := load(ctx, tx, from)
	if err != nil {
		return nil, err
	}
	if fate == EndSignIns {
		if err := endEverySignIn(ctx, tx); err != nil {
			return nil, err
		}
	}
	if err := s.republish(ctx, tx); err != nil {
		return nil, err
	}
	return counts, tx.Commit()
}

func (s *Store) claimEmpty(ctx context.Context, tx *sql.Tx) error {
	if s.dialect.lockTables != "" {
		if _, err := tx.ExecContext(ctx, fmt.Sprintf(s.dialect.lockTables, strings.Join(tables, ", "))); err != nil {
			return err
		}
	}
	for _, table := range tables {
		var used bool
		if err := tx.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM `+table+`)`).Scan(&used); err != nil {
			return err
		} else if used && table != counterTable {
			return fmt.Errorf("the database %s %w: it has rows in %s", s.name, ErrNotEmpty, table)
		}
	}
	return nil
}

func load(ctx context.Context, tx *sql.Tx, from *backup.Reader) (Counts, error) {
	counts := Counts{}
	var name string
	// The transaction closes its statements.
	var insert *sql.Stmt
	return counts, from.Read(func(table backup.Table) (err error) {
		name, counts[table.Name] = table.Name, 0
		insert, err = prepareInsert(ctx, tx, table)
		return err
	}, func(row backup.Row) error {
		counts[name]++
		if _, err := insert.ExecContext(ctx, row...); err != nil {
			return fmt.Errorf("row %d of %s: %w", counts[name], name, err)
		}
		return nil
	})
}

// prepareInsert lets only the schema's own names into SQL.
func prepareInsert(ctx context.Context, tx *sql.Tx, table backup.Table) (*sql.Stmt, error) {
	if !slices.Contains(tables, table.Name) {
		return nil, fmt.Errorf("the backup has an unknown table %q", table.Name)
	}
	rows, err := tx.QueryContext(ctx, `SELECT * FROM `+table.Name+` LIMIT 0`) //nolint:gosec // The name was checked.
	if err != nil {
		return nil, err
	}
	known, err := rows.Columns()
	if err := errors.Join(err, rows.Close(), rows.Err()); err != nil {
		return nil, err
	}
	for _, column := range table.Columns {
		if !slices.Contains(known, column) {
			return nil, fmt.Errorf("the backup has an unknown column %q in %s", column, table.Name)
		}
	}
	if table.Name == counterTable {
		return tx.PrepareContext(ctx, `UPDATE revocation_counter SET position = $1 WHERE position < $1`)
	}
	return tx.PrepareContext(ctx, `INSERT INTO `+table.Name+` (`+strings.Join(table.Columns, ", ")+`) VALUES (`+placeholders(len(table.Columns))+`)`)
}

// endEverySignIn also takes away whatever would make a new one without a password.
// Its revocations have no real positions until republish.
func endEverySignIn(ctx context.Context, tx *sql.Tx) error {
	for _, statement := range [...]string{
		`INSERT INTO revocations (sign_in_id, position, min_revision, expires_at)
			SELECT id, -row_number() OVER (ORDER BY id), ` + strconv.Itoa(revocation.Forever) + `, expires_at FROM sign_ins WHERE NOT revoked
			ON CONFLICT (sign_in_id) DO UPDATE SET min_revision = excluded.min_revision`,
		`UPDATE sign_ins SET revoked = TRUE`,
		`DELETE FROM tickets`,
		`DELETE FROM attempts`,
	} {
		if _, err := tx.ExecContext(ctx, statement); err != nil {
			return err
		}
	}
	armed, err := listIn(ctx, tx, scanProfile, `SELECT `+profileColumns+` FROM profiles WHERE body LIKE '%"armed"%'`)
	if err != nil {
		return err
	}
	for _, p := range armed {
		for _, device := range p.Devices {
			device.Armed = nil
		}
		body, err := json.Marshal(p)
		if err != nil {
			return err
		}
		if _, err := tx.ExecContext(ctx, `UPDATE profiles SET body = $1 WHERE handle = $2`, string(body), p.Handle); err != nil {
			return err
		}
	}
	return nil
}

// republish moves every revocation to the end of the feed, where a replica that
// has been running will find it.
func (s *Store) republish(ctx context.Context, tx *sql.Tx) error {
	base, err := s.nextPosition(ctx, tx)
	if err != nil {
		return err
	}
	if _, err := tx.ExecContext(ctx, `UPDATE revocations SET position = $1 + ranked.place
		FROM (SELECT sign_in_id, row_number() OVER (ORDER BY position) AS place FROM revocations) AS ranked
		WHERE revocations.sign_in_id = ranked.sign_in_id`, base); err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, `UPDATE revocation_counter SET position = position + (SELECT count(*) FROM revocations)`)
	return err
}

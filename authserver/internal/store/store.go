// Package store keeps what must outlast a process and be shared by replicas. It
// decides nothing and reads no clock.
//
// So that none deadlocks, a transaction takes its locks in this order: a profile,
// sign-ins by id, the revocation counter.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
)

// Store is a database. It is safe for concurrent use.
type Store struct {
	// OnError, if set before use, is called whenever the database fails.
	OnError func()

	// name is for messages. It holds no password.
	name    string
	dialect *dialect

	reader, writer *sql.DB
	// feed reads revocations, and bulk has no time limits. A connection from
	// migrating is the only one in any replica for as long as it is open.
	feed, bulk, migrating *sql.DB
}

// ErrNotFound means that the database answered, and has no such row.
var ErrNotFound = errors.New("not found")

// errRollBack ends a transaction that should leave no trace. It is no failure.
var errRollBack = errors.New("rolled back")

// Shared reports whether other replicas are expected to use the database.
func (s *Store) Shared() bool { return s.dialect == &postgres }

// Close releases the database.
func (s *Store) Close() error {
	return errors.Join(s.reader.Close(), s.feed.Close(), s.bulk.Close(), s.migrating.Close(), s.writer.Close())
}

func (s *Store) transact(ctx context.Context, work func(*sql.Tx) error) error {
	tx, err := s.writer.BeginTx(ctx, nil)
	if err != nil {
		return s.outcome(err)
	}
	defer func() { _ = tx.Rollback() }()
	if err := work(tx); err != nil {
		return s.outcome(err)
	}
	return s.outcome(tx.Commit())
}

// outcome turns the driver's errors into the package's, and reports failures.
func (s *Store) outcome(err error) error {
	switch {
	case err == nil, errors.Is(err, errRollBack):
		return nil
	case errors.Is(err, sql.ErrNoRows):
		return ErrNotFound
	case s.OnError != nil && !errors.Is(err, context.Canceled):
		s.OnError()
	}
	return fmt.Errorf("database: %w", err)
}

// scanner is a *sql.Row or *sql.Rows.
type scanner interface{ Scan(into ...any) error }

// querier is a *sql.DB or *sql.Tx.
type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
}

// list runs a query and scans each row.
func list[T any](ctx context.Context, s *Store, scan func(scanner) (T, error), query string, args ...any) ([]T, error) {
	all, err := listIn(ctx, s.reader, scan, query, args...)
	return all, s.outcome(err)
}

func listIn[T any](ctx context.Context, db querier, scan func(scanner) (T, error), query string, args ...any) ([]T, error) {
	rows, err := db.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var all []T
	for rows.Next() {
		item, err := scan(rows)
		if err != nil {
			return nil, err
		}
		all = append(all, item)
	}
	return all, rows.Err()
}

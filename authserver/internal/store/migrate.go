package store

import (
	"context"
	"database/sql"
	"embed"
	"fmt"
	"io/fs"

	"github.com/pressly/goose/v3"
)

//go:embed migrations/*.sql
var migrations embed.FS

const versionTable = "schema_versions"

// Migrate creates or upgrades the schema. Replicas may call it together, and
// again after ErrUnreachable.
func (s *Store) Migrate(ctx context.Context) error { return unusable(s.name, s.migrate(ctx)) }

func (s *Store) migrate(ctx context.Context) error {
	// Without the lock, which a frozen replica could hold.
	if s.requireSchema(ctx) == nil {
		return nil
	}
	provider, err := s.migrator(s.migrating)
	if err != nil {
		return err
	}
	current, known, err := provider.GetVersions(ctx)
	if err != nil {
		return err
	}
	if current > known {
		return fmt.Errorf("its schema is version %d, and this Sealgate knows up to %d: run a newer Sealgate, or restore a backup", current, known)
	}
	if current < known {
		_, err = provider.Up(ctx)
	}
	return err
}

func (s *Store) migrator(db *sql.DB) (*goose.Provider, error) {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return nil, err
	}
	return goose.NewProvider(s.dialect.goose, db, files, goose.WithTableName(versionTable))
}

func (s *Store) requireSchema(ctx context.Context) (err error) {
	defer func() { err = unusable(s.name, err) }()
	// goose would create its table if it were asked first.
	var versioned bool
	if err := s.reader.QueryRowContext(ctx, s.dialect.hasTable, versionTable).Scan(&versioned); err != nil {
		return err
	} else if !versioned {
		return ErrNoDatabase
	}
	provider, err := s.migrator(s.reader)
	if err != nil {
		return err
	}
	current, known, err := provider.GetVersions(ctx)
	if err == nil && current != known {
		return fmt.Errorf("its schema is version %d, and this Sealgate needs %d: run the same version of Sealgate as the server", current, known)
	}
	return err
}

package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/pressly/goose/v3"
	_ "modernc.org/sqlite" // Registers the driver.
)

//go:embed migrations/*.sql
var migrations embed.FS

// Open opens the database at a URL of the form sqlite:PATH, creating or
// upgrading it as needed.
func Open(ctx context.Context, databaseURL string) (*Store, error) {
	path, ok := strings.CutPrefix(databaseURL, "sqlite:")
	if path = strings.TrimPrefix(path, "//"); !ok || path == "" {
		// The URL is not quoted: it may hold a password.
		return nil, errors.New("the database URL must be sqlite:PATH, such as sqlite:/var/lib/sealgate/sealgate.db")
	}
	s, err := openSQLite(path)
	if err == nil {
		if err = s.migrate(ctx); err != nil {
			_ = s.Close()
		}
	}
	if err != nil {
		return nil, fmt.Errorf("the database %s cannot be used: %w", path, err)
	}
	return s, nil
}

func openSQLite(path string) (*Store, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if err := createPrivately(path); err != nil {
		return nil, err
	}
	// FULL, so that a sign-out that was acknowledged survives a power cut.
	source := (&url.URL{Scheme: "file", Path: path}).String() +
		"?_txlock=immediate&_pragma=busy_timeout(5000)&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)"
	writer, err := sql.Open("sqlite", source)
	if err != nil {
		return nil, err
	}
	reader, err := sql.Open("sqlite", source)
	if err != nil {
		return nil, errors.Join(err, writer.Close())
	}
	// Writers queue here in turn, rather than poll for SQLite's lock.
	writer.SetMaxOpenConns(1)
	reader.SetMaxOpenConns(4)
	reader.SetMaxIdleConns(4)
	return &Store{reader: reader, writer: writer}, nil
}

// createPrivately makes a missing file, whose mode SQLite copies to its journals.
// It never opens an existing one: closing that would drop this process's locks.
func createPrivately(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return nil
	} else if err != nil {
		return err
	}
	return file.Close()
}

func (s *Store) migrate(ctx context.Context) error {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(goose.DialectSQLite3, s.writer, files, goose.WithTableName("schema_versions"))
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
	_, err = provider.Up(ctx)
	return err
}

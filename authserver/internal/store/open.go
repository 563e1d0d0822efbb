package store

import (
	"cmp"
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

const versionTable = "schema_versions"

// ErrNoDatabase means that OpenExisting found nothing that a server has made.
var ErrNoDatabase = errors.New("no Sealgate database is there")

// URL returns databaseURL, or if that is empty the default in a data folder.
func URL(databaseURL, dataDir string) string {
	return cmp.Or(databaseURL, "sqlite:"+filepath.Join(dataDir, "sealgate.db"))
}

// Open opens the database at a URL of the form sqlite:PATH, creating or
// upgrading it as needed.
func Open(ctx context.Context, databaseURL string) (*Store, error) {
	return open(ctx, databaseURL, createPrivately, "_pragma=journal_mode(WAL)", (*Store).migrate)
}

// OpenExisting is Open for a tool that works beside a server. It creates nothing,
// and leaves the schema alone, since an older server may be using it.
func OpenExisting(ctx context.Context, databaseURL string) (*Store, error) {
	// The journal mode is kept in the file. Setting it would change another program's database.
	return open(ctx, databaseURL, requireFile, "mode=rw", (*Store).requireSchema)
}

func open(ctx context.Context, databaseURL string, prepareFile func(path string) error, option string, prepareSchema func(*Store, context.Context) error) (*Store, error) {
	path, ok := strings.CutPrefix(databaseURL, "sqlite:")
	if path = strings.TrimPrefix(path, "//"); !ok || path == "" {
		// The URL is not quoted: it may hold a password.
		return nil, errors.New("the database URL must be sqlite:PATH, such as sqlite:/var/lib/sealgate/sealgate.db")
	}
	s, err := openSQLite(path, prepareFile, option)
	if err == nil {
		if err = prepareSchema(s, ctx); err != nil {
			_ = s.Close()
		}
	}
	if err != nil {
		return nil, fmt.Errorf("the database %s cannot be used: %w", path, err)
	}
	return s, nil
}

func openSQLite(path string, prepareFile func(path string) error, option string) (*Store, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if err := prepareFile(path); err != nil {
		return nil, err
	}
	// FULL, so that a sign-out that was acknowledged survives a power cut.
	source := (&url.URL{Scheme: "file", Path: path}).String() +
		"?_txlock=immediate&_pragma=busy_timeout(5000)&_pragma=synchronous(FULL)&" + option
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

func requireFile(path string) error {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && info.IsDir() {
		return ErrNoDatabase
	}
	return err
}

func (s *Store) migrator() (*goose.Provider, error) {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return nil, err
	}
	return goose.NewProvider(goose.DialectSQLite3, s.writer, files, goose.WithTableName(versionTable))
}

func (s *Store) migrate(ctx context.Context) error {
	provider, err := s.migrator()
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

func (s *Store) requireSchema(ctx context.Context) error {
	// goose would create its table if it were asked first.
	var versioned bool
	if err := s.reader.QueryRowContext(ctx, `SELECT EXISTS (SELECT 1 FROM sqlite_schema WHERE name = $1)`, versionTable).Scan(&versioned); err != nil {
		return err
	} else if !versioned {
		return ErrNoDatabase
	}
	provider, err := s.migrator()
	if err != nil {
		return err
	}
	current, known, err := provider.GetVersions(ctx)
	if err == nil && current != known {
		return fmt.Errorf("its schema is version %d, and this Sealgate needs %d: run the same version of Sealgate as the server", current, known)
	}
	return err
}

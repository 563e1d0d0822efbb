package store

import (
	"database/sql"
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"

	_ "modernc.org/sqlite" // Registers the driver.
)

// fileMode is how to treat a database that is a file.
type fileMode struct {
	prepare func(path string) error
	option  string
}

var (
	createFile = fileMode{createPrivately, "_pragma=journal_mode(WAL)"}
	// The journal mode is kept in the file. Setting it would change another program's database.
	existingFile = fileMode{requireFile, "mode=rw"}
)

func newSQLite(name string, mode fileMode) (*Store, error) {
	path, err := filepath.Abs(name)
	if err != nil {
		return nil, err
	}
	if err := mode.prepare(path); err != nil {
		return nil, err
	}
	// FULL, so that a sign-out that was acknowledged survives a power cut.
	source := (&url.URL{Scheme: "file", Path: path}).String() +
		"?_txlock=immediate&_pragma=busy_timeout(5000)&_pragma=synchronous(FULL)&" + mode.option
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
	return &Store{name: name, dialect: &sqlite, reader: reader, writer: writer, feed: reader, bulk: writer, migrating: writer}, nil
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

package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
)

var (
	// ErrNoDatabase means that OpenExisting found nothing that a server has made.
	ErrNoDatabase = errors.New("no Sealgate database is there")
	// ErrUnreachable means that the database did not answer, or cannot serve yet.
	// Unlike a wrong password or a newer schema, it may pass.
	ErrUnreachable = errors.New("it cannot be reached")
)

// URL returns databaseURL, or if that is empty the default in a data folder.
func URL(databaseURL, dataDir string) string {
	return cmp.Or(databaseURL, "sqlite:"+filepath.Join(dataDir, "sealgate.db"))
}

// New returns the store at sqlite:PATH or postgres://… without connecting to it.
// Migrate must succeed before it is used.
func New(databaseURL string) (*Store, error) { return newStore(databaseURL, createFile) }

// Open is New and Migrate.
func Open(ctx context.Context, databaseURL string) (*Store, error) {
	return open(ctx, databaseURL, createFile, (*Store).Migrate)
}

// OpenExisting is Open for a tool that works beside a server. It creates nothing,
// and leaves the schema alone, since an older server may be using it.
func OpenExisting(ctx context.Context, databaseURL string) (*Store, error) {
	return open(ctx, databaseURL, existingFile, (*Store).requireSchema)
}

func open(ctx context.Context, databaseURL string, mode fileMode, prepareSchema func(*Store, context.Context) error) (*Store, error) {
	s, err := newStore(databaseURL, mode)
	if err != nil {
		return nil, err
	}
	if err := prepareSchema(s, ctx); err != nil {
		_ = s.Close()
		return nil, err
	}
	return s, nil
}

func newStore(databaseURL string, mode fileMode) (*Store, error) {
	scheme, rest, _ := strings.Cut(databaseURL, ":")
	rest, hasSlashes := strings.CutPrefix(rest, "//")
	switch {
	case scheme == "sqlite" && rest != "":
		s, err := newSQLite(rest, mode)
		return s, unusable(rest, err)
	case (scheme == "postgres" || scheme == "postgresql") && hasSlashes:
		// A Secret made from a file often ends in a newline.
		return newPostgres(strings.TrimSpace(databaseURL))
	}
	// The URL is not quoted: it may hold a password.
	return nil, errors.New("the database URL must be sqlite:PATH or postgres://USER:PASSWORD@HOST/DATABASE")
}

func unusable(name string, err error) error {
	if err == nil {
		return nil
	}
	if isOutage(err) {
		err = fmt.Errorf("%w: %w", ErrUnreachable, err)
	}
	return fmt.Errorf("the database %s cannot be used: %w", name, err)
}

package admin

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/store"
)

// Copy is what a backup, a restore or a move carried.
type Copy struct {
	TakenAt time.Time `json:"takenAt"`
	// Rows counts each table's.
	Rows     map[string]int `json:"rows"`
	Warnings []string       `json:"warnings"`

	verb string
}

func newCopy(verb string, takenAt time.Time, counts store.Counts, warnings ...string) *Copy {
	return &Copy{TakenAt: takenAt.UTC().Truncate(time.Second), Rows: counts, Warnings: append([]string{}, warnings...), verb: verb}
}

func (c *Copy) writeText(out, notes io.Writer) error {
	var rows int
	for _, count := range c.Rows {
		rows += count
	}
	summary := fmt.Sprintf("%s the database as of %s. Users: %d. Sign-ins: %d. Rows in all: %d.", c.verb, timeText(&c.TakenAt), c.Rows["profiles"], c.Rows["sign_ins"], rows)
	return (&Result{Warnings: c.Warnings, summary: summary}).writeText(out, notes)
}

// Backup writes the whole database as it is at one moment.
func (a *Admin) Backup(ctx context.Context, out io.Writer) (*Copy, error) {
	now := a.now()
	counts, err := a.store.Backup(ctx, out, now)
	if err != nil {
		return nil, fmt.Errorf("the backup failed: %w", err)
	}
	return newCopy("Backed up", now, counts), nil
}

// BackupToFile makes a new file that only its owner can read. It appears once it is whole.
func (a *Admin) BackupToFile(ctx context.Context, path string) (*Copy, error) {
	if _, err := os.Lstat(path); err == nil {
		return nil, fmt.Errorf("%s exists, and a backup replaces nothing: give another name", path)
	} else if !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	dir, err := os.Open(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	defer dir.Close()
	file, err := os.CreateTemp(dir.Name(), ".sealgate-backup-")
	if err != nil {
		return nil, err
	}
	defer os.Remove(file.Name())
	copied, err := a.Backup(ctx, file)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return nil, err
	}
	if err := os.Rename(file.Name(), path); err != nil {
		return nil, err
	}
	// Not every file system can sync a folder.
	_ = dir.Sync()
	return copied, nil
}

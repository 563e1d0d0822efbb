package admin

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/backup"
	"github.com/sealgate/sealgate/authserver/internal/store"
)

// Target is a database to fill, named as for Open. It must be empty, or not made yet.
type Target struct{ DatabaseURL, DataDir string }

// Restore fills the target from a backup. Unless keepSignIns is set it ends the
// backup's sign-ins, since it cannot know which of them have been ended since.
func (t Target) Restore(ctx context.Context, in io.Reader, keepSignIns bool) (*Copy, error) {
	from, counts, err := t.fill(ctx, in, store.SignInFate(keepSignIns))
	if err != nil {
		return nil, fmt.Errorf("nothing was restored: %w", err)
	}
	signIns := "the backup's sign-ins were ended, and automatic sign-in is off on every device"
	if keepSignIns {
		signIns = "sign-ins that were ended after the backup are live again"
	}
	return newCopy("Restored", from.TakenAt, counts, signIns,
		"locks, and removals of devices and factors, made after the backup are undone: repeat them from the audit log",
		"cookies of sign-ins that began after the backup work until their keys go: make an emergency rotation of each key store"), nil
}

// Move fills the target with all of another database, which it leaves as it is.
func (t Target) Move(ctx context.Context, sourceURL string) (*Copy, error) {
	source, err := store.OpenExisting(ctx, sourceURL)
	if err != nil {
		return nil, fmt.Errorf("nothing was moved: %w", err)
	}
	defer source.Close()
	in, out := io.Pipe()
	written := make(chan struct{})
	go func() {
		defer close(written)
		_, err := source.Backup(ctx, out, time.Now())
		_ = out.CloseWithError(err)
	}()
	from, counts, err := t.fill(ctx, in, store.KeepSignIns)
	_ = in.Close()
	<-written
	if err != nil {
		return nil, fmt.Errorf("nothing was moved: %w", err)
	}
	return newCopy("Moved", from.TakenAt, counts, "whatever a server writes to the old database from now on stays there, sign-outs included"), nil
}

func (t Target) fill(ctx context.Context, in io.Reader, fate store.SignInFate) (backup.Header, store.Counts, error) {
	// The header comes first, so that the wrong file leaves no database behind.
	from, err := backup.NewReader(in)
	if err != nil {
		return backup.Header{}, nil, err
	}
	// Not Open at once, which would upgrade a database that is then refused.
	url := store.URL(t.DatabaseURL, t.DataDir)
	s, err := store.OpenExisting(ctx, url)
	if errors.Is(err, store.ErrNoDatabase) {
		s, err = store.Open(ctx, url)
	}
	if err != nil {
		return from.Header, nil, err
	}
	defer s.Close()
	counts, err := s.Restore(ctx, from, fate)
	if errors.Is(err, store.ErrNotEmpty) {
		err = fmt.Errorf("%w; name a new one with --database or SEALGATE_DATABASE", err)
	}
	return from.Header, counts, err
}

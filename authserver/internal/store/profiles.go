package store

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"slices"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

const profileColumns = `source, subject, handle, name, body`

func scanProfile(row scanner) (*profile.Profile, error) {
	var p profile.Profile
	var body []byte
	if err := row.Scan(&p.Source, &p.Subject, &p.Handle, &p.Name, &body); err != nil {
		return nil, err
	}
	return &p, json.Unmarshal(body, &p)
}

// Profile returns an account's profile, which is empty if it has none yet.
func (s *Store) Profile(ctx context.Context, key identity.Key) (*profile.Profile, error) {
	if !storable(key.Source, key.Subject) {
		return &profile.Profile{Key: key}, nil
	}
	p, err := scanProfile(s.reader.QueryRowContext(ctx, `SELECT `+profileColumns+` FROM profiles WHERE source = $1 AND subject = $2`, key.Source, key.Subject))
	if errors.Is(err, sql.ErrNoRows) {
		return &profile.Profile{Key: key}, nil
	}
	return p, s.outcome(err)
}

// ProfileByHandle finds the profile that a passkey names.
func (s *Store) ProfileByHandle(ctx context.Context, handle token.Token) (*profile.Profile, error) {
	p, err := scanProfile(s.reader.QueryRowContext(ctx, `SELECT `+profileColumns+` FROM profiles WHERE handle = $1`, handle))
	return p, s.outcome(err)
}

// Profiles lists those with a name or a subject, or for "" all, in order of name.
func (s *Store) Profiles(ctx context.Context, name, subject string) ([]*profile.Profile, error) {
	if !storable(name, subject) {
		return nil, nil
	}
	found, err := list(ctx, s, scanProfile, `SELECT `+profileColumns+` FROM profiles WHERE $1 = '' OR name = $1 OR subject = $2`, name, subject)
	// Not ORDER BY, which follows the database's locale.
	slices.SortFunc(found, func(a, b *profile.Profile) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Source, b.Source))
	})
	return found, err
}

// MoveProfile gives a profile to another subject of its source, unless that has one.
func (s *Store) MoveProfile(ctx context.Context, from identity.Key, subject string) error {
	_, err := s.writer.ExecContext(ctx, `UPDATE profiles SET subject = $1 WHERE source = $2 AND subject = $3
		AND NOT EXISTS (SELECT 1 FROM profiles WHERE source = $2 AND subject = $1)`, subject, from.Source, from.Subject)
	return s.outcome(err)
}

// DeleteProfile removes a profile, if it is there.
func (s *Store) DeleteProfile(ctx context.Context, key identity.Key) error {
	_, err := s.writer.ExecContext(ctx, `DELETE FROM profiles WHERE source = $1 AND subject = $2`, key.Source, key.Subject)
	return s.outcome(err)
}

package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

// SignIn is a browser's sign-in at the portal. Its row is kept until ExpiresAt,
// whatever becomes of it, since its cookies may live that long.
type SignIn struct {
	ID identity.SignInID
	identity.Account
	identity.Choices
	Admission
	// Revision rises when the Account changes.
	Revision uint32
	// RealmSerial is that of the Realm from which the Account was last taken.
	RealmSerial                     int64
	CreatedAt, IdleUntil, ExpiresAt time.Time
	Revoked                         bool
}

// Method is how a user signed in.
type Method string

// The methods.
const (
	ByPassword    Method = "password"
	ByPasskey     Method = "passkey"
	ByProvider    Method = "provider"
	Automatically Method = "automatic"
)

// Admission is how a sign-in came about, and what it has proved since.
type Admission struct {
	Method Method
	identity.Proof
	// Device is the user's record of the browser, trusted or not. It may be zero.
	Device identity.DeviceID
	// ManualAt is when the user last signed in by hand, and Recognised is whether
	// that was on a trusted device or passed a challenge.
	ManualAt         time.Time
	Recognised       bool
	Browser, Address string
}

const signInColumns = `id, source, subject, name, email, group_names, credential, private, light,
	revision, realm_serial, created_at, idle_until, expires_at, revoked,
	method, device, known_device, second_factor_at, manual_at, recognised, browser, address, grant_id`

func (s *SignIn) columns() []any {
	return []any{(*hexID)(&s.ID), &s.Source, &s.Subject, &s.Name, &s.Email, &s.Groups, &s.Credential, &s.Private, &s.Light,
		&s.Revision, &s.RealmSerial, (*instant)(&s.CreatedAt), (*instant)(&s.IdleUntil), (*instant)(&s.ExpiresAt), &s.Revoked,
		&s.Method, (*deviceID)(&s.Device), (*deviceID)(&s.KnownDevice), (*instant)(&s.SecondFactorAt), (*instant)(&s.ManualAt), &s.Recognised, (*remark)(&s.Browser), (*remark)(&s.Address), &s.Grant}
}

func scanSignIn(row scanner) (*SignIn, error) {
	var signIn SignIn
	if err := row.Scan(signIn.columns()...); err != nil {
		return nil, err
	}
	return &signIn, nil
}

// SignInByToken finds the sign-in of a browser.
func (s *Store) SignInByToken(ctx context.Context, digest token.Digest) (*SignIn, error) {
	signIn, err := scanSignIn(s.reader.QueryRowContext(ctx, `SELECT `+signInColumns+` FROM sign_ins WHERE token_digest = $1`, digest))
	return signIn, s.outcome(err)
}

// SignIn finds a sign-in by its id.
func (s *Store) SignIn(ctx context.Context, id identity.SignInID) (*SignIn, error) {
	signIn, err := scanSignIn(s.reader.QueryRowContext(ctx, `SELECT `+signInColumns+` FROM sign_ins WHERE id = $1`, hexID(id)))
	return signIn, s.outcome(err)
}

// EachOpenSignIn visits those that are neither revoked nor expired, idle or not,
// until visit fails. It reads a page at a time, so visit may call the Store.
func (s *Store) EachOpenSignIn(ctx context.Context, now time.Time, visit func(*SignIn) error) error {
	var after identity.SignInID
	for {
		page, err := list(ctx, s, scanSignIn,
			`SELECT `+signInColumns+` FROM sign_ins WHERE id > $1 AND NOT revoked AND expires_at > $2 ORDER BY id LIMIT 500`, hexID(after), instant(now))
		if err != nil || len(page) == 0 {
			return err
		}
		for _, signIn := range page {
			if err := visit(signIn); err != nil {
				return err
			}
			after = signIn.ID
		}
	}
}

const openSignInsOf = `SELECT ` + signInColumns + ` FROM sign_ins
	WHERE source = $1 AND subject = $2 AND NOT revoked AND expires_at > $3 ORDER BY created_at DESC, id`

// OpenSignInsOf lists an account's that are neither revoked nor expired, the newest first.
func (s *Store) OpenSignInsOf(ctx context.Context, key identity.Key, now time.Time) ([]*SignIn, error) {
	return list(ctx, s, scanSignIn, openSignInsOf, key.Source, key.Subject, instant(now))
}

// Sighting is a moment at which a sign-in was in use.
type Sighting struct {
	At, IdleUntil time.Time
}

// Extend moves the idle limits of sign-ins on. It never moves one back, and
// never revives a sign-in that was revoked, or already idle when it was seen.
func (s *Store) Extend(ctx context.Context, sightings map[identity.SignInID]Sighting) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		for _, id := range sortedIDs(sightings) {
			seen := sightings[id]
			if _, err := tx.ExecContext(ctx,
				`UPDATE sign_ins SET idle_until = $1 WHERE id = $2 AND NOT revoked AND idle_until > $3 AND idle_until < $1`,
				instant(seen.IdleUntil), hexID(id), instant(seen.At)); err != nil {
				return err
			}
		}
		return nil
	})
}

// Revise gives a sign-in the account as it is now, and revokes the cookies that
// describe the old one. ErrNotFound means that it has changed since it was read.
func (s *Store) Revise(ctx context.Context, signIn *SignIn, account identity.Account, realmSerial int64) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		if account.Name != signIn.Name {
			// Admins find a user by the name that apps see.
			if _, err := tx.ExecContext(ctx, `UPDATE profiles SET name = $1 WHERE source = $2 AND subject = $3`, account.Name, signIn.Source, signIn.Subject); err != nil {
				return err
			}
		}
		var revision uint32
		if err := tx.QueryRowContext(ctx,
			`UPDATE sign_ins SET name = $1, email = $2, group_names = $3, realm_serial = $4, revision = revision + 1
			WHERE id = $5 AND revision = $6 AND NOT revoked RETURNING revision`,
			account.Name, account.Email, account.Groups, realmSerial, hexID(signIn.ID), signIn.Revision).Scan(&revision); err != nil {
			return err
		}
		return s.publish(ctx, tx, signIn.ID, revision, signIn.ExpiresAt)
	})
}

package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

// AccountTx changes one account's profile and sign-ins together. Only one runs
// at a time for an account, so a lock and a sign-in cannot pass each other.
type AccountTx struct {
	// Profile is saved when the transaction ends.
	Profile *profile.Profile

	store *Store
	ctx   context.Context
	tx    *sql.Tx
	// failure is the first database error. It fails the transaction.
	failure error
	ended   []*SignIn
}

// ChangeAccount runs work, creating the profile if need be. If work returns an
// error, nothing changes. work must not call the Store.
func (s *Store) ChangeAccount(ctx context.Context, key identity.Key, work func(*AccountTx) error) error {
	if !storable(key.Source, key.Subject) {
		return errors.New("a name must be UTF-8, without NUL")
	}
	var refusal error
	err := s.transact(ctx, func(tx *sql.Tx) error {
		// The update changes nothing, but takes the row's lock.
		p, err := scanProfile(tx.QueryRowContext(ctx,
			`INSERT INTO profiles (`+profileColumns+`) VALUES ($1, $2, $3, $2, '{}')
			ON CONFLICT (source, subject) DO UPDATE SET name = profiles.name RETURNING `+profileColumns, key.Source, key.Subject, token.New()))
		if err != nil {
			return err
		}
		account := &AccountTx{Profile: p, store: s, ctx: ctx, tx: tx}
		if refusal = work(account); account.failure != nil {
			return account.failure
		} else if refusal != nil {
			return errRollBack
		}
		return account.save()
	})
	if err != nil {
		return err
	}
	return refusal
}

func (a *AccountTx) save() error {
	p := a.Profile
	body, err := json.Marshal(p)
	if err != nil {
		return err
	}
	if _, err := a.tx.ExecContext(a.ctx, `UPDATE profiles SET name = $1, body = $2 WHERE source = $3 AND subject = $4`, p.Name, string(body), p.Source, p.Subject); err != nil {
		return err
	}
	return a.store.revoke(a.ctx, a.tx, a.ended...)
}

func (a *AccountTx) note(err error) {
	if a.failure == nil {
		a.failure = err
	}
}

// SignInByToken returns the account's sign-in for a browser's token, or nil.
func (a *AccountTx) SignInByToken(digest token.Digest) *SignIn {
	if digest == "" {
		return nil
	}
	signIn, err := scanSignIn(a.tx.QueryRowContext(a.ctx, `SELECT `+signInColumns+` FROM sign_ins WHERE token_digest = $1 AND source = $2 AND subject = $3`,
		digest, a.Profile.Source, a.Profile.Subject))
	if !errors.Is(err, sql.ErrNoRows) {
		a.note(err)
	}
	return signIn
}

// PutSignIn stores a sign-in under the digest of its browser's token. Of one
// that exists it changes only the token, and how it was admitted.
func (a *AccountTx) PutSignIn(digest token.Digest, signIn *SignIn) {
	// Others of the account's may be ended after this one is written, out of order.
	if lock := a.store.dialect.lockSignIns; lock != "" {
		_, err := a.tx.ExecContext(a.ctx, lock, a.Profile.Source, a.Profile.Subject)
		a.note(err)
	}
	args := append(signIn.columns(), digest)
	//nolint:gosec // Only placeholders are added.
	_, err := a.tx.ExecContext(a.ctx, `INSERT INTO sign_ins (`+signInColumns+`, token_digest) VALUES (`+placeholders(len(args))+`)
		ON CONFLICT (id) DO UPDATE SET token_digest = excluded.token_digest, grant_id = excluded.grant_id, method = excluded.method, device = excluded.device, known_device = excluded.known_device,
			second_factor_at = excluded.second_factor_at, manual_at = excluded.manual_at, recognised = excluded.recognised`, args...)
	a.note(err)
}

// EndSignIns revokes those of the account's open sign-ins that match, and returns them.
func (a *AccountTx) EndSignIns(now time.Time, matches func(*SignIn) bool) (ended []*SignIn) {
	open, err := listIn(a.ctx, a.tx, scanSignIn, openSignInsOf, a.Profile.Source, a.Profile.Subject, instant(now))
	a.note(err)
	for _, signIn := range open {
		if matches(signIn) && !slices.ContainsFunc(a.ended, func(s *SignIn) bool { return s.ID == signIn.ID }) {
			ended = append(ended, signIn)
		}
	}
	a.ended = append(a.ended, ended...)
	return ended
}

// Release gives up the account's names and grants.
func (a *AccountTx) Release() {
	for _, query := range [...]string{`DELETE FROM names WHERE source = $1 AND subject = $2`, `DELETE FROM grants WHERE source = $1 AND subject = $2`} {
		_, err := a.tx.ExecContext(a.ctx, query, a.Profile.Source, a.Profile.Subject)
		a.note(err)
	}
}

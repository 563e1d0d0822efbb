package store

import (
	"context"
	"database/sql"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

// MaxTickets is how many unredeemed tickets a sign-in keeps: enough for a
// browser that restores its tabs. One whose ticket was dropped starts again.
const MaxTickets = 64

// Ticket carries a sign-in to a protected host.
type Ticket struct {
	SignIn identity.SignInID
	// Binding covers the host, the return URL and the browser's nonce.
	Binding   token.Digest
	ExpiresAt time.Time
	// Parcel is empty, or a password that only the browser can decrypt.
	Parcel string
}

// AddTicket stores a ticket, and drops the sign-in's oldest beyond MaxTickets.
func (s *Store) AddTicket(ctx context.Context, digest token.Digest, ticket Ticket) error {
	return s.transact(ctx, func(tx *sql.Tx) error {
		//nolint:gosec // The dialect is a constant.
		if _, err := tx.ExecContext(ctx,
			`DELETE FROM tickets WHERE digest IN (SELECT digest FROM tickets WHERE sign_in_id = $1 AND digest NOT IN
			(SELECT digest FROM tickets WHERE sign_in_id = $1 ORDER BY expires_at DESC LIMIT $2)`+s.dialect.skipLocked+`)`,
			hexID(ticket.SignIn), MaxTickets-1); err != nil {
			return err
		}
		_, err := tx.ExecContext(ctx, `INSERT INTO tickets (digest, sign_in_id, binding, expires_at, parcel) VALUES ($1, $2, $3, $4, $5)`,
			digest, hexID(ticket.SignIn), ticket.Binding, instant(ticket.ExpiresAt), ticket.Parcel)
		return err
	})
}

// TakeTicket removes a ticket and returns it, to one caller only.
func (s *Store) TakeTicket(ctx context.Context, digest token.Digest) (ticket Ticket, err error) {
	err = s.transact(ctx, func(tx *sql.Tx) error {
		return tx.QueryRowContext(ctx, `DELETE FROM tickets WHERE digest = $1 RETURNING sign_in_id, binding, expires_at, parcel`, digest).
			Scan((*hexID)(&ticket.SignIn), &ticket.Binding, (*instant)(&ticket.ExpiresAt), &ticket.Parcel)
	})
	return ticket, err
}

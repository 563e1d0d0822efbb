package handoff

import (
	"context"
	"errors"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/authserver/internal/weburl"
)

// TicketLifetime allows for one slow redirect, and for replicas' clocks to differ.
const TicketLifetime = 45 * time.Second

// Refusal is why a ticket gives no cookie.
type Refusal string

func (r Refusal) Error() string { return string(r) }

// The refusals.
const (
	ErrUnknown   Refusal = "the ticket is unknown or was used before"
	ErrLate      Refusal = "the ticket has expired"
	ErrElsewhere Refusal = "the ticket is for another host, return URL or browser"
)

// Binding is the only place and browser in which a ticket is good.
type Binding struct {
	Host   string
	Return weburl.URL
	Nonce  token.Digest
}

func (b Binding) digest() token.Digest {
	return token.DigestOf(b.Host, b.Return.String(), string(b.Nonce))
}

// Cargo is what a ticket carries.
type Cargo struct {
	SignIn identity.SignInID
	// Password is none unless the host's app wants HTTP Basic.
	Password identity.Basic
}

// Issue stores a ticket. It needs a key only if the cargo has a password.
func Issue(ctx context.Context, tickets *store.Store, cargo Cargo, binding Binding, key ParcelKey, now time.Time) (token.Token, error) {
	ticket := token.New()
	parcel, err := wrap(cargo.Password, key, ticket)
	if err != nil {
		return "", err
	}
	return ticket, tickets.AddTicket(ctx, ticket.Digest(), store.Ticket{SignIn: cargo.SignIn, Binding: binding.digest(), ExpiresAt: now.Add(TicketLifetime), Parcel: parcel})
}

// Redeem returns what a ticket carries, or a Refusal. Even a refused attempt
// uses the ticket up: one that reached the wrong browser may be known to others.
func Redeem(ctx context.Context, tickets *store.Store, ticket token.Token, binding Binding, nonce token.Token, now time.Time) (Cargo, error) {
	if ticket == "" {
		return Cargo{}, ErrUnknown
	}
	stored, err := tickets.TakeTicket(ctx, ticket.Digest())
	switch {
	case errors.Is(err, store.ErrNotFound):
		err = ErrUnknown
	case err != nil:
	case !now.Before(stored.ExpiresAt):
		err = ErrLate
	case binding.Nonce == "" || !stored.Binding.Matches(binding.digest()):
		err = ErrElsewhere
	default:
		password, err := unwrap(stored.Parcel, nonce, ticket)
		return Cargo{stored.SignIn, password}, err
	}
	return Cargo{}, err
}

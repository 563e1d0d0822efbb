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

// Issue stores a ticket for a sign-in.
func Issue(ctx context.Context, tickets *store.Store, signIn identity.SignInID, binding Binding, now time.Time) (token.Token, error) {
	ticket := token.New()
	return ticket, tickets.AddTicket(ctx, ticket.Digest(), store.Ticket{SignIn: signIn, Binding: binding.digest(), ExpiresAt: now.Add(TicketLifetime)})
}

// Redeem returns the sign-in that a ticket carries, or a Refusal. Even a refused
// attempt uses the ticket up: one that reached the wrong browser may be known to others.
func Redeem(ctx context.Context, tickets *store.Store, ticket token.Token, binding Binding, now time.Time) (identity.SignInID, error) {
	if ticket == "" {
		return identity.SignInID{}, ErrUnknown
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
		return stored.SignIn, nil
	}
	return identity.SignInID{}, err
}

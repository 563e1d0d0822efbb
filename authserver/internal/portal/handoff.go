package portal

import (
	"errors"
	"net/http"

	"github.com/sealgate/sealgate/authserver/internal/cookie"
	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/metrics"
	"github.com/sealgate/sealgate/authserver/internal/pages"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/refusal"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/internal/surface"
)

// Browsers give up after 20 redirects, and each eager host takes three.
const stopsPerNavigation = 3

const errSignInEnded handoff.Refusal = "the ticket's sign-in has ended"

// setOut is the agent's first step: it sends a page load to the portal. A script
// could not follow it there, so it is told where to send its user.
func (p *Portal) setOut(x *exchange, trip handoff.Trip) error {
	if !x.isNavigation() {
		return x.signInRequired(trip.Return.SignInURL())
	}
	if trip.Destination(x.config).Host != x.here.Host {
		return x.redirect(trip.StartURL(x.config))
	}
	nonce := x.nonce()
	trip.Nonce, trip.Key = nonce.Digest(), ""
	if x.config.GetsPassword(x.site) {
		var err error
		if trip.Key, err = handoff.KeyOf(nonce); err != nil {
			return err
		}
	}
	// Proxies do not all say which method was refused, and none passes on what a
	// rule's condition saw. If this cookie would do for any GET, it was something else.
	if held := p.appSession(x); held != nil && trip.Stop == 0 && !x.jar().Outdated(held) && !x.jar().LacksPassword(held) {
		trip.AnyMethod = x.need(handoff.Trip{Return: trip.Return}, &held.User).Judge(held.Choices, held.Proof, p.Now()) == reason.Allowed
	}
	return x.redirect(trip.PortalURL(x.config, signInPath))
}

func (x *exchange) signInRequired(signInURL string) error {
	refusal.SignInRequired(x.w, signInURL)
	return nil
}

// handOff is the portal's step: it sends a signed-in browser on with a ticket.
func (p *Portal) handOff(x *exchange, cargo handoff.Cargo, trip handoff.Trip) error {
	destination := trip.Destination(x.config)
	if trip.Nonce == "" || cargo.Password != "" && trip.Key == "" || destination.Host == x.here.Host {
		return x.redirect(trip.StartURL(x.config))
	}
	ticket, err := handoff.Issue(x.ctx, p.Store, cargo, handoff.Binding{Host: destination.Host, Return: trip.Return, Nonce: trip.Nonce}, trip.Key, p.Now())
	if errors.Is(err, handoff.ErrParcel) {
		// The agent never makes such a key.
		return x.redirect(trip.StartURL(x.config))
	} else if err != nil {
		return err
	}
	return x.redirect(trip.CallbackURL(x.config, ticket))
}

// callback is the agent's last step.
func (p *Portal) callback(x *exchange, trip handoff.Trip) error {
	err := p.redeem(x, trip)
	cause, refused := errors.AsType[handoff.Refusal](err)
	switch {
	case refused:
		p.Metrics.HandOffs[metrics.Refused].Inc()
		p.Logger.Info("refused a ticket", "host", x.here.Host, "cause", cause, "client", x.client())
	case err != nil:
		return err
	default:
		p.Metrics.HandOffs[metrics.Succeeded].Inc()
	}

	switch again, hasTries := trip.Restart(); {
	case trip.Stop > 0:
		// An eager host that failed gets its cookie when the user opens it.
		next := trip.NextStop(x.config)
		if next.Stop > 0 && (next.Stop-1)/stopsPerNavigation != (trip.Stop-1)/stopsPerNavigation {
			return x.show(http.StatusOK, pages.Continue{URL: next.StartURL(x.config)})
		}
		return x.redirect(next.StartURL(x.config))
	case !refused:
		return x.redirect(trip.Return.String())
	case hasTries:
		return x.redirect(again.StartURL(x.config))
	case x.token(surface.NonceCookie) == "":
		return errNoCookies.offering("Try again", trip.Return.SignInURL())
	}
	return errHandOff.offering("Try again", trip.Return.SignInURL())
}

// redeem sets the host's cookie, or returns why not.
func (p *Portal) redeem(x *exchange, trip handoff.Trip) error {
	nonce := x.token(surface.NonceCookie)
	binding := handoff.Binding{Host: x.here.Host, Return: trip.Return, Nonce: nonce.Digest()}
	cargo, err := handoff.Redeem(x.ctx, p.Store, token.Parse(x.r.URL.Query().Get(handoff.TicketParam)), binding, nonce, p.Now())
	if err != nil {
		return err
	}
	current, standing, err := p.SignIns.ResumeID(x.ctx, x.config, cargo.SignIn)
	if err != nil {
		return err
	} else if standing != signin.Live {
		return errSignInEnded
	}
	x.w.Header().Add("Set-Cookie", x.jar().Seal(cookie.Claims{
		SignIn:     current.ID,
		Revision:   current.Revision,
		SignedInAt: current.CreatedAt,
		ExpiresAt:  current.ExpiresAt,
		Choices:    current.Choices,
		Proof:      current.Proof,
		User:       current.User,
		Basic:      cargo.Password,
	}, p.Now()))
	return nil
}

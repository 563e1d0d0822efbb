package portal

import (
	"net/http"

	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/pages"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/internal/surface"
)

// onTrip is a handler for a request whose query holds a trip.
func onTrip(handle func(*exchange, handoff.Trip) error) handler {
	return func(x *exchange) error {
		trip, err := x.trip()
		if err != nil {
			return err
		}
		if x.site.Policy == nil {
			x.retry = trip.PortalURL(x.config, signInPath)
		}
		return handle(x, trip)
	}
}

func (p *Portal) resume(x *exchange) (*store.SignIn, signin.Standing, error) {
	return p.SignIns.Resume(x.ctx, x.config, x.token(surface.PortalCookie))
}

// signIn asks for nothing that the browser has already shown.
func (p *Portal) signIn(x *exchange, trip handoff.Trip) error {
	current, standing, err := p.resume(x)
	switch {
	case err != nil:
		return err
	case standing != signin.Live:
		x.dropEndedPassword()
		return p.take(x, trip, (*admission.Visit).Automatic)
	case trip.Fresh:
		return p.take(x, trip, func(v *admission.Visit) (admission.Step, error) { return v.FormFor(current, admission.SignInAgain) })
	}
	return p.proceed(x, trip, current)
}

// proceed hands a sign-in off, or first steps it up.
func (p *Portal) proceed(x *exchange, trip handoff.Trip, current *store.SignIn) error {
	password, whyNot, err := x.passwordFor(trip, current)
	switch {
	case err != nil:
		return err
	case whyNot != "":
		return p.take(x, trip, func(v *admission.Visit) (admission.Step, error) { return v.FormFor(current, whyNot) })
	case x.need(trip, &current.User).Judge(current.Choices, current.Proof, p.Now()) == reason.Allowed:
		return p.handOff(x, handoff.Cargo{SignIn: current.ID, Password: password}, trip)
	}
	return p.take(x, trip, func(v *admission.Visit) (admission.Step, error) { return v.StepUp(current) })
}

// carryOn is where every step of a sign-in leads: it confirms a new key, shows
// what is still to be answered, and sends a signed-in browser on its way.
func (p *Portal) carryOn(x *exchange, trip handoff.Trip) error {
	held := x.held()
	if held == (admission.Held{}) {
		return errNoCookies.offering("Try again", trip.PortalURL(x.config, signInPath))
	}
	if held.Attempt != "" {
		return p.take(x, trip, (*admission.Visit).Continue)
	}
	switch current, standing, err := p.resume(x); {
	case err != nil:
		return err
	case standing == signin.Live:
		return p.arrive(x, trip, current)
	}
	return p.take(x, trip, (*admission.Visit).Automatic)
}

// arrive sends a browser that has just signed in through the eager hosts.
func (p *Portal) arrive(x *exchange, trip handoff.Trip, current *store.SignIn) error {
	trip.Fresh = false
	if first := (handoff.Trip{Return: trip.Return}).NextStop(x.config); first.Stop > 0 {
		return x.redirect(first.StartURL(x.config))
	}
	return p.proceed(x, trip, current)
}

// showLink gives nothing to a mail scanner, which lacks the attempt's cookie.
func (p *Portal) showLink(x *exchange, trip handoff.Trip) error {
	v, err := p.visit(x, trip)
	if err != nil {
		return err
	}
	code := x.r.URL.Query().Get(codeField)
	if awaited, err := v.AwaitsLink(code); err != nil {
		return err
	} else if !awaited {
		return errLink.offering("Sign in", trip.PortalURL(x.config, signInPath))
	}
	return x.show(http.StatusOK, pages.OneTimeLink{Action: trip.PortalURL(x.config, continuePath), Code: code})
}

// mark changes when the browser signs in or steps up, and is empty while it is
// not signed in. Waiting tabs poll for it, which does not count as use.
func (p *Portal) mark(x *exchange) (string, error) {
	current, standing, err := p.SignIns.Peek(x.ctx, x.config, x.token(surface.PortalCookie))
	return markOf(current, standing), err
}

func markOf(current *store.SignIn, standing signin.Standing) string {
	if standing != signin.Live {
		return ""
	}
	return string(token.DigestOf(current.ID.String(), current.KnownDevice.String(), current.ManualAt.UTC().String(), current.SecondFactorAt.UTC().String()))
}

func (p *Portal) status(x *exchange) error {
	mark, err := p.mark(x)
	if err == nil {
		x.w.Header().Set("Content-Type", "text/plain")
		_, _ = x.w.Write([]byte(mark))
	}
	return err
}

func (x *exchange) watch(trip handoff.Trip, mark string) pages.Watch {
	trip.Fresh = false
	return pages.Watch{Path: statusPath, Mark: mark, URL: trip.PortalURL(x.config, signInPath)}
}

package portal

import (
	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/store"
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

package portal

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/metrics"
	"github.com/sealgate/sealgate/authserver/internal/pages"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/internal/surface"
)

var notices = map[signin.Standing]string{
	signin.Idle:    "You were signed out because you were away for a while.",
	signin.Expired: "Your sign-in reached its time limit.",
	signin.Revoked: "Your sign-in has ended.",
}

func (p *Portal) resume(x *exchange) (*store.SignIn, signin.Standing, error) {
	return p.SignIns.Resume(x.ctx, x.config, x.token(surface.PortalCookie))
}

// showSignIn asks for a password only if the browser is not signed in.
func (p *Portal) showSignIn(x *exchange) error {
	trip, err := x.trip()
	if err != nil {
		return err
	}
	current, standing, err := p.resume(x)
	switch {
	case err != nil:
		return err
	case standing == signin.Live:
		return p.handOff(x, current, trip)
	}
	form := pages.SignIn{Destination: x.destinationName(trip), Notice: notices[standing]}
	if current != nil && current.Private {
		form.Private = true
	}
	return x.show(http.StatusOK, form)
}

func (p *Portal) submitPassword(x *exchange) error {
	trip, err := x.trip()
	if err != nil {
		return err
	}
	posted := x.r.PostForm
	form := pages.SignIn{
		Username:    posted.Get("username"),
		Private:     posted.Get("computer") == "private",
		Light:       posted.Get("light") != "",
		Destination: x.destinationName(trip),
	}
	account, err := p.Passwords.Verify(x.ctx, x.config.Realm, x.client(), form.Username, posted.Get("password"))
	if err != nil {
		return p.refusePassword(x, form, err)
	}
	choices := identity.Choices{Private: form.Private, Light: form.Light || posted.Get("script") == ""}
	held, current, err := p.SignIns.Begin(x.ctx, x.config, x.token(surface.PortalCookie), account, choices)
	if err != nil {
		return err
	}
	p.Metrics.SignIns[metrics.Succeeded].Inc()
	p.Logger.Info("signed in", "user", account.Name, "signIn", current.ID, "computer", choices.Computer(), "client", x.client())

	maxAge := untilBrowserCloses
	if choices.Private {
		maxAge = wholeSeconds(current.ExpiresAt.Sub(p.Now()))
	}
	x.setCookie(surface.PortalCookie, string(held), maxAge)
	return x.redirect(trip.PortalURL(x.config, continuePath))
}

// refusePassword does not log the name: it may be a password typed in the wrong field.
func (p *Portal) refusePassword(x *exchange, form pages.SignIn, why error) error {
	var status int
	var result metrics.Result
	switch throttled, isThrottled := errors.AsType[signin.ThrottledError](why); {
	case errors.Is(why, signin.ErrWrongPassword):
		status, result, form.Error = http.StatusUnauthorized, metrics.Refused, "The user name or the password is wrong."
	case isThrottled:
		x.w.Header().Set("Retry-After", strconv.Itoa(wholeSeconds(throttled.RetryAfter)))
		status, result, form.Error = http.StatusTooManyRequests, metrics.Throttled, "Too many wrong passwords. Try again in "+inWords(throttled.RetryAfter)+"."
	case errors.Is(why, signin.ErrBusy):
		x.w.Header().Set("Retry-After", "5")
		status, result, form.Error = http.StatusServiceUnavailable, metrics.Busy, "Many people are signing in just now. Try again in a few seconds."
	default:
		return why
	}
	p.Metrics.SignIns[result].Inc()
	p.Logger.Info("refused a sign-in", "cause", why, "client", x.client())
	return x.show(status, form)
}

// afterSignIn sees whether the browser kept the portal's cookie, and sends it
// on through the eager hosts.
func (p *Portal) afterSignIn(x *exchange) error {
	trip, err := x.trip()
	if err != nil {
		return err
	}
	current, standing, err := p.resume(x)
	switch again := trip.PortalURL(x.config, signInPath); {
	case err != nil:
		return err
	case x.token(surface.PortalCookie) == "":
		return errNoCookies.offering("Try again", again)
	case standing != signin.Live:
		return x.redirect(again)
	}
	if first := (handoff.Trip{Return: trip.Return}).NextStop(x.config); first.Stop > 0 {
		return x.redirect(first.StartURL(x.config))
	}
	return p.handOff(x, current, trip)
}

func (x *exchange) destinationName(trip handoff.Trip) string {
	if site, protected := x.config.Site(trip.Return.Host); protected {
		return cmp.Or(site.Policy.App.Name, trip.Return.Host)
	}
	return ""
}

func wholeSeconds(d time.Duration) int { return max(int((d+time.Second-1)/time.Second), 1) }

func inWords(d time.Duration) string {
	switch seconds := wholeSeconds(d); {
	case seconds == 1:
		return "a second"
	case seconds <= 90:
		return fmt.Sprintf("%d seconds", seconds)
	default:
		return fmt.Sprintf("%d minutes", (seconds+59)/60)
	}
}

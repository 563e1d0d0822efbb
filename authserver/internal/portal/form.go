package portal

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/metrics"
	"github.com/sealgate/sealgate/authserver/internal/pages"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/internal/surface"
)

// askPassword spares a browser the form if its attempt ended because another tab finished it.
func (p *Portal) askPassword(x *exchange, trip handoff.Trip, v *admission.Visit, ask admission.AskPassword) error {
	if (ask.Why == admission.AttemptEnded || ask.Why == admission.SourceRefused) && !trip.Fresh {
		if mark, err := p.mark(x); err != nil {
			return err
		} else if mark != "" {
			return x.redirect(trip.PortalURL(x.config, signInPath))
		}
	}
	if ask.Why == admission.PasskeyRefused || ask.Why == admission.SourceRefused || ask.Why == admission.TooManyTries {
		why := ask.Why
		ask.Why = ""
		return p.showForm(x, trip, v, ask, http.StatusUnauthorized, sentences[why])
	}
	return p.showForm(x, trip, v, ask, http.StatusOK, "")
}

func (p *Portal) showForm(x *exchange, trip handoff.Trip, v *admission.Visit, ask admission.AskPassword, status int, mistake string) error {
	last, standing, err := p.SignIns.Peek(x.ctx, x.config, x.token(surface.PortalCookie))
	if err != nil {
		return err
	}
	form := pages.SignIn{
		Username:          ask.Username,
		Private:           ask.Known || last != nil && last.Private,
		OfferAutomatic:    v.Policy.AutoSignIn.Allowed,
		Automatic:         ask.PrefersAutomatic,
		OfferRememberName: v.Policy.Recognition != nil,
		RememberName:      ask.Known && ask.Username != "",
		Error:             mistake,
	}
	if site, protected := x.config.Site(trip.Return.Host); protected {
		form.Destination = cmp.Or(site.Policy.App.Name, trip.Return.Host)
	}
	offerSources(&form, x.config.Realm)
	if v.OffersPasskeys() {
		form.PasskeyOptions = passkeySignInPath
	}
	if posted := x.r.PostForm; posted.Has("username") {
		answers := answersIn(posted)
		form.Username, form.Private, form.Light = posted.Get("username"), answers.Private, ticked(posted, "light")
		form.Automatic, form.RememberName = answers.Automatic, answers.RememberName
	}
	if mistake == "" {
		form.Notice = cmp.Or(sentences[ask.Why], endings[standing])
	}
	if strings.HasPrefix(x.r.URL.Path, sourcesPrefix) {
		form.Action = trip.PortalURL(x.config, signInPath)
	}
	form.Watch = x.watch(trip, markOf(last, standing))
	return x.show(status, form)
}

var endings = map[signin.Standing]string{
	signin.Idle:    "You were signed out because you were away for a while.",
	signin.Expired: "Your sign-in reached its time limit.",
	signin.Revoked: "Your sign-in has ended.",
}

// refusePassword shows the form again if err says why a password was not
// accepted. It logs only a name that exists: any other may be a password in the wrong field.
func (p *Portal) refusePassword(x *exchange, trip handoff.Trip, err error) error {
	var status int
	var result metrics.Result
	var message string
	switch throttled, isThrottled := errors.AsType[signin.ThrottledError](err); {
	case errors.Is(err, signin.ErrWrongPassword):
		status, result, message = http.StatusUnauthorized, metrics.Refused, "The user name or the password is wrong."
	case isThrottled:
		x.w.Header().Set("Retry-After", strconv.Itoa(wholeSeconds(throttled.RetryAfter)))
		status, result, message = http.StatusTooManyRequests, metrics.Throttled, fmt.Sprintf("Too many wrong passwords. Try again in %s.", inWords(throttled.RetryAfter))
	case errors.Is(err, signin.ErrBusy):
		x.w.Header().Set("Retry-After", "5")
		status, result, message = http.StatusServiceUnavailable, metrics.Busy, errBusy.message
	default:
		return err
	}
	p.Metrics.SignIns[result].Inc()
	p.Admission.Audit(audit.Entry{Event: audit.SignInRefused, User: x.config.Realm.Directory.NameOf(x.r.PostForm.Get("username")), Detail: err.Error(), Client: x.client()})
	v, err := p.visit(x, trip)
	if err != nil {
		return err
	}
	return p.showForm(x, trip, v, admission.AskPassword{}, status, message)
}

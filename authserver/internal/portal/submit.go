package portal

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/factor"
	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/metrics"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/vault"
)

const (
	codeField         = "code"
	automaticField    = "auto_sign_in"
	rememberNameField = "remember_username"
	rememberField     = "remember_device"
)

// The longest term of a temporary device.
const (
	maxTermDays    = 365
	maxTermSignIns = 100
)

func ticked(form url.Values, field string) bool {
	return !slices.Contains([]string{"", "0", "no", "off", "false"}, strings.ToLower(form.Get(field)))
}

func answersIn(form url.Values) admission.Answers {
	return admission.Answers{
		Choices:      identity.Choices{Private: form.Get("computer") == "private", Light: ticked(form, "light") || !ticked(form, "script")},
		Automatic:    ticked(form, automaticField),
		RememberName: ticked(form, rememberNameField),
	}
}

func passkeyReplyIn(form url.Values) admission.PasskeyReply {
	return admission.PasskeyReply{State: vault.Sealed(form.Get("state")), Credential: form.Get("credential")}
}

// submit takes every form of a sign-in, since each posts to the URL that showed it.
func (p *Portal) submit(x *exchange, trip handoff.Trip) error {
	form := x.r.PostForm
	if form.Get("source") != "" {
		return p.goToSource(x, trip)
	}
	err := p.take(x, trip, func(v *admission.Visit) (admission.Step, error) {
		switch {
		case form.Has("credential") && (form.Has("computer") || form.Has("username")):
			return v.SignInWithPasskey(passkeyReplyIn(form), answersIn(form))
		case form.Has("username"), form.Has("password"):
			step, err := v.Password(form.Get("username"), form.Get("password"), answersIn(form))
			if err == nil {
				p.Metrics.SignIns[metrics.Succeeded].Inc()
			}
			return step, err
		case form.Has("cancel"):
			return admission.AskPassword{}, v.Abandon()
		case form.Has("send"):
			return v.Send(v1alpha1.Challenge(form.Get("send")))
		}
		step, err := answerChallenge(v, form)
		if offer, offered := step.(admission.AskRemember); offered && err == nil && form.Has(rememberField) {
			return answerOffer(v, form, offer)
		}
		return step, err
	})
	if form.Has("password") {
		return p.refusePassword(x, trip, err)
	}
	return err
}

func answerChallenge(v *admission.Visit, form url.Values) (admission.Step, error) {
	switch {
	case form.Has("credential"):
		return v.Passkey(passkeyReplyIn(form))
	case form.Has("answer"):
		return v.Answers(form["answer"])
	case form.Has(codeField):
		return v.Code(form.Get(codeField))
	}
	return v.Continue()
}

func answerOffer(v *admission.Visit, form url.Values, offer admission.AskRemember) (admission.Step, error) {
	remember := admission.Remember{Yes: ticked(form, rememberField)}
	// An id that cannot be read replaces nothing, and the user is asked again.
	_ = remember.Replace.UnmarshalText([]byte(form.Get("replace")))
	switch form.Get(rememberField) {
	case "until":
		day, err := time.Parse(time.DateOnly, form.Get("until"))
		if remember.Term.Until = day.AddDate(0, 0, 1); err != nil || !remember.Term.Until.After(v.Now()) || day.After(v.Now().AddDate(0, 0, maxTermDays)) {
			offer.Why = admission.BadDate
		}
	case "count":
		count, err := strconv.ParseInt(strings.TrimSpace(form.Get("sign_ins")), 10, 32)
		if remember.Term.SignIns = new(int32(count)); err != nil || count < 1 || count > maxTermSignIns {
			offer.Why = admission.BadCount
		}
	}
	if offer.Why != "" {
		return offer, nil
	}
	var automatic *bool
	if form.Has("asked_auto_sign_in") || form.Has(automaticField) {
		automatic = new(ticked(form, automaticField))
	}
	return v.AnswerOffer(remember, automatic)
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

// invite answers a page's script with an invitation for a passkey.
func (p *Portal) invite(with func(*admission.Visit) (*factor.Invitation, error)) handler {
	return onTrip(func(x *exchange, trip handoff.Trip) error {
		v, err := p.visit(x, trip)
		if err != nil {
			return err
		}
		invitation, err := with(v)
		if x.keep(v); err != nil {
			return err
		}
		return sendJSON(x, http.StatusOK, invitation)
	})
}

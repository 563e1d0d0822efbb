package portal

import (
	"net/url"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/metrics"
	"github.com/sealgate/sealgate/authserver/internal/vault"
)

const (
	codeField         = "code"
	automaticField    = "auto_sign_in"
	rememberNameField = "remember_username"
	rememberField     = "remember_device"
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
	isPasswordForm := form.Has("username") || form.Has("password")
	err := p.take(x, trip, func(v *admission.Visit) (admission.Step, error) {
		switch {
		case form.Has("credential") && (form.Has("computer") || form.Has("username")):
			return v.SignInWithPasskey(passkeyReplyIn(form), answersIn(form))
		case isPasswordForm:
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
	if isPasswordForm {
		return p.refusePassword(x, trip, err)
	}
	return err
}

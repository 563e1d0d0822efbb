package portal

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/factor"
	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/pages"
	"github.com/sealgate/sealgate/authserver/internal/profile"
)

func (p *Portal) showChallenge(x *exchange, trip handoff.Trip, ask admission.AskChallenge) error {
	sent, account := ask.Attempt.Sent.By, ask.Attempt.Account
	page := pages.Challenge{User: account.Name, Lead: "We do not recognise this device.", Questions: ask.Questions, Error: sentences[ask.Why]}
	if ask.ForPage {
		page.Lead = "The page that you are opening asks for this."
	}
	var codes []string
	for _, challenge := range ask.Usable {
		switch wording := challengeWords[challenge]; {
		case challenge == v1alpha1.ChallengePasskey:
			page.PasskeyOptions = trip.PortalURL(x.config, passkeyChallengePath)
		case challenge == v1alpha1.ChallengeTOTP:
			codes = append(codes, "a code from your authenticator app", "a recovery code")
		case challenge == sent:
			page.Sends = append(page.Sends, pages.Option{Value: string(challenge), Label: wording.sendAgain})
			if page.Notice = fmt.Sprintf(wording.sent, maskedAddress(challenge, account)); challenge != v1alpha1.ChallengeEmailLink {
				codes = slices.Insert(codes, 0, "the code that we sent")
			}
		case profile.IsSent(challenge):
			page.Sends = append(page.Sends, pages.Option{Value: string(challenge), Label: wording.send})
		}
	}
	page.CodeFirst = len(ask.Usable) == 0 || len(codes) > 0 && (sent != "" || ask.Usable[0] != v1alpha1.ChallengePasskey)
	switch {
	case len(ask.Usable) == 0:
		page.CodeHint = "Your account has no way to confirm that it is you. Ask your administrator for a one-time code."
	case len(codes) == 0:
		page.CodeHint = "If your administrator gave you a one-time code, enter it here."
	default:
		page.CodeHint = "Enter " + strings.Join(codes, ", ") + ", or one from your administrator."
	}
	mark, err := p.mark(x)
	if err != nil {
		return err
	}
	if page.Watch = x.watch(trip, mark); ask.Wrong() {
		return x.show(http.StatusUnauthorized, page)
	}
	return x.show(http.StatusOK, page)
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

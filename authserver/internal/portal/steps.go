package portal

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/pages"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/internal/surface"
)

// lockPause is how long a tab waits, each time, for another's automatic sign-in.
const lockPause = 500 * time.Millisecond

// take lets admission act, and answers with the step that results.
func (p *Portal) take(x *exchange, trip handoff.Trip, act func(*admission.Visit) (admission.Step, error)) error {
	v, err := p.visit(x, trip)
	if err != nil {
		return err
	}
	step, err := act(v)
	if x.keep(v); err != nil {
		return err
	}
	onward := trip.PortalURL(x.config, continuePath)
	switch step := step.(type) {
	case admission.AskPassword:
		return p.askPassword(x, trip, v, step)
	case admission.Refuse:
		return refused(step, p.Now()).offering("Back to sign-in", trip.PortalURL(x.config, signInPath))
	case admission.AskChallenge:
		if v.Confirming || step.Wrong() {
			return p.showChallenge(x, trip, step)
		}
	case admission.AskRemember:
		if v.Confirming || step.Why != "" {
			return x.showOffer(v, step)
		}
	case admission.Reload:
		// A page, since more redirects would carry a copied key past its grace unseen.
		if v.Confirming {
			return x.show(http.StatusOK, pages.Continue{URL: onward, Seconds: 1})
		}
	case admission.Wait:
		p.Sleep(lockPause)
	}
	return x.redirect(onward)
}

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

func (x *exchange) showOffer(v *admission.Visit, offer admission.AskRemember) error {
	today := v.Now().UTC()
	page := pages.Remember{
		Required:       offer.Required,
		Today:          today.Format(time.DateOnly),
		LastDay:        today.AddDate(0, 0, maxTermDays).Format(time.DateOnly),
		MaxSignIns:     maxTermSignIns,
		OfferAutomatic: offer.MayBeAutomatic && v.Policy.AutoSignIn.Allowed,
		Automatic:      offer.Automatic,
		Error:          sentences[offer.Why],
	}
	for _, device := range offer.Replaceable {
		page.Replaceable = append(page.Replaceable, pages.Option{Value: device.ID.String(), Label: device.Name, Hint: "Last used " + moment(device.LastUsedAt)})
	}
	if posted := x.r.PostForm; offer.Why != "" {
		// Otherwise a temporary device would come back preselected as a permanent one.
		page.Choice, page.Until, page.SignIns = posted.Get(rememberField), posted.Get("until"), posted.Get("sign_ins")
		page.Automatic = ticked(posted, automaticField)
		return x.show(http.StatusBadRequest, page)
	}
	return x.show(http.StatusOK, page)
}

package portal

import (
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/pages"
)

// The longest term of a temporary device.
const (
	maxTermDays    = 365
	maxTermSignIns = 100
)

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

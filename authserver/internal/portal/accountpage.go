package portal

import (
	"net/http"
	"slices"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/pages"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/store"
)

var methodWords = map[store.Method]string{store.ByPassword: "With a password", store.ByPasskey: "With a passkey", store.ByProvider: "Through your provider", store.Automatically: "Automatically"}

func (o *owner) showAccount() error { return o.renderAccount(http.StatusOK, "") }

func (o *owner) renderAccount(status int, mistake string) error {
	now, policy, p := o.visit.Now(), o.visit.Policy, o.profile
	open, err := o.visit.Store.OpenSignInsOf(o.ctx, p.Key, now)
	if err != nil {
		return err
	}
	page := pages.Account{
		Path: accountPath, SignOutPath: signOutPath,
		User: o.signIn.Name, Email: o.signIn.Email, Facts: o.facts(), Error: mistake,
		TracksDevices:  policy.Recognition != nil,
		Factors:        o.factors(p),
		OfferAutomatic: policy.AutoSignIn.Allowed,
		Automatic:      p.PrefersAutomatic,
		AutomaticHint:  "It starts on each of your private devices when you next type your password there.",
	}
	if o.r.URL.Query().Has("saved") {
		page.Notice = "Your change is saved."
	}
	here := p.Device(o.signIn.Device)
	if page.OfferRememberName = here != nil && o.signIn.Private; page.OfferRememberName {
		page.RememberName = here.RememberName
	}
	if here != nil && here.Armed != nil {
		page.AutomaticHint = "On for this device until " + moment(here.Armed.At.Add(policy.AutoSignIn.MaxAge.Duration)) + ", or until you sign out."
	}
	if !o.isRecent() {
		page.ConfirmURL = o.signInForAccount(true)
	}
	if o.visit.OffersPasskeys() {
		page.PasskeyOptions = passkeyCreatePath
	}
	for _, device := range p.LiveDevices(now) {
		page.Devices = append(page.Devices, o.deviceItem(device))
	}
	for _, signIn := range open {
		if signin.StandingOf(signIn, o.config.Realm, now) == signin.Live {
			page.SignIns = append(page.SignIns, o.signInItem(signIn, p.Device(signIn.Device)))
		}
	}
	usable := p.Usable(o.visit.Offered(), &o.account)
	for _, challenge := range p.Possible(o.visit.Offered(), &o.account) {
		page.Challenges = append(page.Challenges, pages.Option{Value: string(challenge), Label: challengeWords[challenge].name, Checked: slices.Contains(usable, challenge)})
	}
	return o.show(status, page)
}

func (o *owner) facts() []pages.Fact {
	s := o.signIn
	return []pages.Fact{
		{Label: "Signed in", Value: methodWords[s.Method]},
		{Label: "Since", Value: moment(s.CreatedAt)},
		{Label: "Source", Value: s.Source},
		{Label: "Computer", Value: either(s.Private, "Private", "Public or shared")},
		{Label: "Device", Value: either(s.KnownDevice.IsZero(), "Not remembered", "Remembered")},
		{Label: "Second factor", Value: either(s.SecondFactorAt.IsZero(), "Not asked", moment(s.SecondFactorAt))},
	}
}

func (o *owner) deviceItem(device *profile.Device) pages.Item {
	item := pages.Item{ID: device.ID.String(), Name: device.Name, Detail: "Last used " + moment(device.LastUsedAt) + " from " + device.LastAddress}
	badge := func(applies bool, text string) {
		if applies {
			item.Badges = append(item.Badges, text)
		}
	}
	item.Current = device.ID == o.signIn.Device
	badge(item.Current, "This device")
	badge(!device.Trusted, "Seen, not trusted")
	badge(device.Armed != nil, "Automatic")
	badge(!device.Term.Until.IsZero(), "Until "+moment(device.Term.Until.Add(-time.Minute)))
	if left := device.Term.SignIns; left != nil {
		badge(true, plural(int(*left), "sign-in")+" left")
	}
	return item
}

func (o *owner) signInItem(signIn *store.SignIn, device *profile.Device) pages.Item {
	item := pages.Item{ID: signIn.ID.String(), Name: signIn.Browser, Detail: methodWords[signIn.Method] + ", " + moment(signIn.CreatedAt) + " from " + signIn.Address}
	if device != nil {
		item.Name = device.Name
	}
	if signIn.ID == o.signIn.ID {
		item.Badges, item.Current = []string{"This browser"}, true
	}
	return item
}

// factors lists what the user has, even if the policy no longer offers it, and what they could set up.
func (o *owner) factors(p *profile.Profile) (list []pages.Factor) {
	for _, passkey := range p.Factors.Passkeys {
		detail := "Added " + moment(passkey.AddedAt) + either(passkey.LastUsedAt.IsZero(), "", "; last used "+moment(passkey.LastUsedAt))
		list = append(list, pages.Factor{Name: "Passkey from " + passkey.Name, Detail: detail, Kind: string(v1alpha1.ChallengePasskey), ID: passkey.Label()})
	}
	single := func(challenge v1alpha1.Challenge, name, path, detail string) {
		entry := pages.Factor{Name: name, Detail: either(detail == "", "Not set up", detail), Kind: either(detail == "", "", string(challenge))}
		if o.offers(challenge) {
			entry.SetUp = &pages.Link{Label: either(detail == "", "Set up", "Replace"), URL: path}
		}
		if entry.SetUp != nil || entry.Kind != "" {
			list = append(list, entry)
		}
	}
	var totp, questions string
	if t := p.Factors.TOTP; t != nil {
		totp = "Added " + moment(t.AddedAt) + "; " + plural(len(t.Recovery), "recovery code") + " left"
	}
	if q := p.Factors.Questions; q != nil {
		questions = "Added " + moment(q.AddedAt)
	}
	single(v1alpha1.ChallengeTOTP, "Authenticator app", totpPath, totp)
	single(v1alpha1.ChallengeSecurityQuestions, "Security questions", questionsPath, questions)
	return list
}

package portal

import (
	"errors"
	"net/http"
	"slices"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/device"
	"github.com/sealgate/sealgate/authserver/internal/factor"
	"github.com/sealgate/sealgate/authserver/internal/pages"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/authserver/internal/vault"
)

const errNotOffered factor.Mistake = "Your administrator has not turned that on."

func (o *owner) offers(challenge v1alpha1.Challenge) bool {
	return slices.Contains(o.visit.Offered(), challenge)
}

// binding ties what a set-up page hands out to the sign-in that asked for it.
func (o *owner) binding() token.Digest { return token.DigestOf("set up", o.signIn.ID.String()) }

// enrol adds a factor, and tells the user in case it was not them.
func (o *owner) enrol(challenge v1alpha1.Challenge, what string, edit account.Edit) error {
	if !o.offers(challenge) {
		return errNotOffered
	}
	if err := o.apply(edit); err != nil {
		return err
	}
	o.visit.Outbox.Warn(o.account, o.visit.Occasion(o.account.Name).NewFactor(what))
	return nil
}

func (o *owner) offerTOTP() error { return o.showTOTP(factor.NewTOTPSecret(), http.StatusOK, "") }

func (o *owner) showTOTP(secret string, status int, mistake string) error {
	if !o.offers(v1alpha1.ChallengeTOTP) {
		return errNotOffered
	}
	state, err := vault.Seal(o.config.RealmKey, vault.TOTPSecret, o.binding(), []byte(secret))
	if err != nil {
		return err
	}
	page := pages.SetUpTOTP{Secret: secret, State: string(state), Error: mistake, Back: accountPath}
	if page.QR, page.QRSize, err = pages.QR(factor.TOTPURL(o.config.Realm.Name(), o.account.Name, secret)); err != nil {
		return err
	}
	return o.show(status, page)
}

func (o *owner) addTOTP() error {
	secret, err := vault.Open(o.config.RealmKey, vault.TOTPSecret, o.binding(), vault.Sealed(o.r.PostForm.Get("state")))
	if err != nil {
		return factor.Mistake("That set-up page belongs to an earlier sign-in. Please start again.")
	}
	totp := &factor.TOTP{AddedAt: o.visit.Now()}
	if !totp.Use(string(secret), o.r.PostForm.Get(codeField), o.visit.Now()) {
		return o.showTOTP(string(secret), http.StatusBadRequest, "That code is not right. Check that the app's clock is correct, and try its next code.")
	}
	if totp.Secret, err = vault.Seal(o.config.RealmKey, vault.TOTPSecret, admission.TOTPOwner(o.signIn.Key()), secret); err != nil {
		return err
	}
	codes := totp.NewRecoveryCodes()
	if err := o.enrol(v1alpha1.ChallengeTOTP, "An authenticator app", account.SetTOTP(totp)); err != nil {
		return err
	}
	return o.show(http.StatusOK, pages.RecoveryCodes{Codes: codes, Back: accountPath})
}

func (o *owner) offerQuestions() error {
	return o.showQuestions(factor.QuestionChoices(), http.StatusOK, "")
}

func (o *owner) showQuestions(chosen []string, status int, mistake string) error {
	if !o.offers(v1alpha1.ChallengeSecurityQuestions) {
		return errNotOffered
	}
	page := pages.SetUpQuestions{Rows: make([][]pages.Option, factor.QuestionCount), Error: mistake, Back: accountPath}
	for i := range page.Rows {
		for _, question := range factor.QuestionChoices() {
			page.Rows[i] = append(page.Rows[i], pages.Option{Value: question, Label: question, Checked: i < len(chosen) && chosen[i] == question})
		}
	}
	return o.show(status, page)
}

func (o *owner) addQuestions() (err error) {
	var questions *factor.Questions
	asked := o.r.PostForm["question"]
	if busy := o.visit.Passwords.Hashing(o.ctx, func() { questions, err = factor.NewQuestions(asked, o.r.PostForm["answer"], o.visit.Now()) }); busy != nil {
		return busy
	}
	if mistake, isMistake := errors.AsType[factor.Mistake](err); isMistake {
		return o.showQuestions(asked, http.StatusBadRequest, string(mistake))
	} else if err == nil {
		err = o.enrol(v1alpha1.ChallengeSecurityQuestions, "A set of security questions", account.SetQuestions(questions))
	}
	if err != nil {
		return err
	}
	return o.saved()
}

func (o *owner) inviteToCreate() error {
	if !o.visit.OffersPasskeys() {
		return factor.ErrPasskey
	}
	invitation, err := o.visit.Party().InviteToCreate(o.profile.PasskeyOwner(), o.binding(), o.visit.Now())
	if err != nil {
		return err
	}
	return sendJSON(o.exchange, http.StatusOK, invitation)
}

func (o *owner) addPasskey() error {
	reply := passkeyReplyIn(o.r.PostForm)
	ceremony, err := o.visit.Party().Resume(reply.State, o.binding(), o.visit.Now())
	if err == nil {
		err = o.visit.UseOnce(ceremony)
	}
	if err == nil {
		err = o.enrol(v1alpha1.ChallengePasskey, "A passkey", account.AddPasskey(ceremony, reply.Credential, device.Describe(o.r.UserAgent())))
	}
	if err != nil {
		return err
	}
	return o.saved()
}

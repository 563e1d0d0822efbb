package portal

import (
	"errors"
	"net/http"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/factor"
	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/notice"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/store"
)

const (
	accountPath       = notice.AccountPath
	totpPath          = accountPath + "/authenticator"
	questionsPath     = accountPath + "/questions"
	passkeyCreatePath = accountPath + "/passkey-options"
)

// recentFor is how long after a manual sign-in its user may change their factors.
const recentFor = 10 * time.Minute

// owner is a signed-in user at their account's pages.
type owner struct {
	*exchange
	visit   *admission.Visit
	signIn  *store.SignIn
	profile *profile.Profile
	// account has what a sign-in does not keep.
	account identity.Account
}

func (p *Portal) accountRoutes() map[string]route {
	anyTime := func(handle func(*owner) error) handler { return p.asOwner(false, handle) }
	recently := func(handle func(*owner) error) handler { return p.asOwner(true, handle) }
	return map[string]route{
		accountPath:                        {get: anyTime((*owner).showAccount)},
		accountPath + "/rename-device":     {post: anyTime((*owner).renameDevice)},
		accountPath + "/remove-device":     {post: anyTime((*owner).removeDevice)},
		accountPath + "/end-sign-in":       {post: anyTime((*owner).endSignIn)},
		accountPath + "/end-all-sign-ins":  {post: anyTime((*owner).endAllSignIns)},
		accountPath + "/choose-automatic":  {post: anyTime((*owner).chooseAutomatic)},
		accountPath + "/choose-challenges": {post: recently((*owner).chooseChallenges)},
		accountPath + "/remove-factor":     {post: recently((*owner).removeFactor)},
		accountPath + "/add-passkey":       {post: recently((*owner).addPasskey)},
		passkeyCreatePath:                  {post: recently((*owner).inviteToCreate)},
		totpPath:                           {get: recently((*owner).offerTOTP), post: recently((*owner).addTOTP)},
		questionsPath:                      {get: recently((*owner).offerQuestions), post: recently((*owner).addQuestions)},
	}
}

func (p *Portal) asOwner(needsRecent bool, handle func(*owner) error) handler {
	return func(x *exchange) error {
		current, standing, err := p.resume(x)
		if err != nil {
			return err
		} else if standing != signin.Live {
			return x.redirect(x.signInForAccount(false))
		}
		v, err := p.visit(x, handoff.Trip{})
		if err != nil {
			return err
		}
		o := &owner{exchange: x, visit: v, signIn: current, account: current.Account}
		if known, err := p.SignIns.Directory().Known(x.ctx, x.config, current.Key(), current.Grant); err == nil {
			o.account = known
		}
		if o.profile, err = p.Store.Profile(x.ctx, current.Key()); err != nil {
			return err
		}
		if needsRecent && !o.isRecent() {
			return errNotRecent.offering("Sign in again", x.signInForAccount(true))
		}
		switch err = handle(o); {
		case errors.Is(err, account.ErrNoSuch):
			err = factor.Mistake("That no longer exists.")
		case errors.Is(err, factor.ErrPasskey) && x.isNavigation():
			err = factor.Mistake("The passkey was not accepted. Please try again.")
		}
		if mistake, isMistake := errors.AsType[factor.Mistake](err); isMistake {
			return o.renderAccount(http.StatusBadRequest, string(mistake))
		}
		return err
	}
}

func (x *exchange) signInForAccount(fresh bool) string {
	return handoff.Trip{Return: x.config.Realm.PortalURL.At(accountPath), Fresh: fresh}.PortalURL(x.config, signInPath)
}

// isRecent keeps someone who has only a password, an old cookie or an unattended
// browser from adding a factor of their own, or replacing the user's.
func (o *owner) isRecent() bool {
	s, since := o.signIn, o.visit.Now().Add(-recentFor)
	return s.Recognised && s.ManualAt.After(since) && (s.SecondFactorAt.After(since) || !o.profile.HadStrongFactor(s.ManualAt))
}

func (o *owner) apply(edit account.Edit) error {
	return o.visit.Accounts.Apply(o.ctx, o.signIn.Key(), edit)
}

// save applies an edit, and returns to the account page.
func (o *owner) save(edit account.Edit) error {
	if err := o.apply(edit); err != nil {
		return err
	}
	return o.saved()
}

func (o *owner) saved() error { return o.redirect(o.here.At(accountPath + "?saved").String()) }

func postedID[ID any, P interface {
	*ID
	UnmarshalText([]byte) error
}](o *owner) (id ID) {
	// An id that cannot be read names nothing.
	if P(&id).UnmarshalText([]byte(o.r.PostForm.Get("id"))) != nil {
		return *new(ID)
	}
	return id
}

func (o *owner) renameDevice() error {
	return o.save(account.RenameDevice(postedID[identity.DeviceID](o), o.r.PostForm.Get("name")))
}

func (o *owner) removeDevice() error {
	return o.save(account.RemoveDevice(postedID[identity.DeviceID](o)))
}

func (o *owner) endSignIn() error { return o.save(account.EndSignIn(postedID[identity.SignInID](o))) }

func (o *owner) endAllSignIns() error {
	if err := o.apply(account.EndAllSignIns); err != nil {
		return err
	}
	return o.redirect(o.here.At(signOutPath).String())
}

// chooseAutomatic arms only this device, and only if its sign-in was made by hand.
func (o *owner) chooseAutomatic() error {
	automatic := ticked(o.r.PostForm, automaticField)
	return o.save(func(c *account.Change) error {
		here := c.Profile.DeviceOn(o.visit.Key.MachineDigest())
		if here != nil && here.ID != o.signIn.Device {
			here = nil
		}
		if here != nil && o.signIn.Private {
			here.RememberName = ticked(o.r.PostForm, rememberNameField)
		}
		if !automatic {
			return account.StopAutomatic(c)
		}
		if c.Profile.PrefersAutomatic = true; o.visit.MayArm(here, o.signIn) {
			c.Arm(here, o.signIn)
		}
		return nil
	})
}

func (o *owner) chooseChallenges() error {
	return o.save(account.ChooseChallenges(o.visit.Offered(), &o.account, o.r.PostForm["challenge"]))
}

func (o *owner) removeFactor() error {
	return o.save(account.RemoveFactor(v1alpha1.Challenge(o.r.PostForm.Get("kind")), o.r.PostForm.Get("id")))
}

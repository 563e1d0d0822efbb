package portal

import (
	"errors"
	"net/http"

	"github.com/sealgate/sealgate/authserver/internal/account"
	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/pages"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/internal/surface"
)

// showLogout asks first, since any site can send a browser to a URL.
func (p *Portal) showLogout(x *exchange) error {
	var page pages.SignOut
	if current := p.appSession(x); current != nil {
		page.User = current.Name
	}
	return x.show(http.StatusOK, page)
}

// logout ends the sign-in of this host's cookie, even if the cookie has lapsed.
// The portal then says so, or asks again if it holds another sign-in.
func (p *Portal) logout(x *exchange) error {
	for genuine := range x.jar().Genuine(x.cookieHeader()) {
		if genuine == nil || p.Revocations.Ended(genuine.SignIn) {
			continue
		}
		current, err := p.Store.SignIn(x.ctx, genuine.SignIn)
		if errors.Is(err, store.ErrNotFound) {
			err = p.SignIns.End(x.ctx, genuine.SignIn, genuine.ExpiresAt)
		} else if err == nil {
			err = p.end(x, current)
		}
		if err != nil {
			return err
		}
	}
	x.w.Header().Add("Set-Cookie", x.jar().Clear())
	return x.redirect(x.config.Realm.PortalURL.At(signOutPath).String())
}

// showSignOut says "signed out" only if nothing would sign the browser in again.
func (p *Portal) showSignOut(x *exchange) error {
	var page pages.SignOut
	current, err := p.SignIns.Unrevoked(x.ctx, x.config, x.token(surface.PortalCookie))
	if current != nil {
		page.User = current.Name
	} else if err == nil {
		err = p.ifTracked(x, func(v *admission.Visit) (err error) {
			page.User, err = v.ArmedFor()
			return err
		})
	}
	if err != nil {
		return err
	} else if page.User != "" {
		return x.show(http.StatusOK, page)
	}
	// Only a cookie that was sent is known to be dead.
	if x.token(surface.PortalCookie) != "" {
		x.setCookie(surface.PortalCookie, "", removeNow)
	}
	x.dropPassword()
	if target := p.signOutAtSource(x); target != "" {
		return x.redirect(target)
	}
	return x.show(http.StatusOK, pages.SignedOut{SignInURL: signInPath})
}

func (p *Portal) signOut(x *exchange) error {
	current, err := p.SignIns.Unrevoked(x.ctx, x.config, x.token(surface.PortalCookie))
	if current != nil {
		err = p.end(x, current)
	}
	if err == nil {
		err = p.ifTracked(x, func(v *admission.Visit) error {
			defer x.keep(v)
			return errors.Join(v.DisarmBrowser(), v.Abandon())
		})
	}
	if err != nil {
		return err
	}
	return x.redirect(x.here.At(signOutPath).String())
}

// ifTracked lets a user sign out even while the DevicePolicy is missing.
func (p *Portal) ifTracked(x *exchange, act func(*admission.Visit) error) error {
	v, err := p.visit(x, handoff.Trip{})
	if errors.Is(err, admission.ErrNoPolicy) {
		return nil
	} else if err != nil {
		return err
	}
	return act(v)
}

func (p *Portal) end(x *exchange, current *store.SignIn) error {
	if err := p.Admission.AccountsFor(x.client()).Apply(x.ctx, current.Key(), account.SignOut(current.ID)); err != nil {
		return err
	}
	if p.Metrics.SignOuts.Inc(); !p.Store.Shared() {
		return nil
	}
	// "Signed out" must hold on every replica, so the database must stay up until each has polled it.
	p.Sleep(2 * revocation.PollInterval)
	if p.Revocations.CatchUp(x.ctx, p.Now()) != nil {
		return errSignOutPending
	}
	return nil
}

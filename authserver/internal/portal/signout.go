package portal

import (
	"net/http"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/pages"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/internal/surface"
)

// showLogout asks first, since any site can send a browser to a URL.
func (p *Portal) showLogout(x *exchange) error {
	var page pages.SignOut
	if current, _ := x.jar().Read(x.cookieHeader(), p.Revocations, p.Now()); current != nil {
		page.User = current.Name
	}
	return x.show(http.StatusOK, page)
}

// logout ends the sign-in of this host's cookie, even if the cookie has lapsed.
// The portal then says so, or asks again if it holds another sign-in.
func (p *Portal) logout(x *exchange) error {
	for genuine := range x.jar().Genuine(x.cookieHeader()) {
		if genuine != nil && !p.Revocations.Covers(genuine.SignIn, revocation.Forever-1) {
			if err := p.end(x, genuine.Name, genuine.SignIn, genuine.ExpiresAt); err != nil {
				return err
			}
		}
	}
	x.w.Header().Add("Set-Cookie", x.jar().Clear())
	return x.redirect(x.config.Realm.PortalURL.At(signOutPath).String())
}

func (p *Portal) showSignOut(x *exchange) error {
	current, err := p.unrevoked(x)
	if err != nil {
		return err
	} else if current != nil {
		return x.show(http.StatusOK, pages.SignOut{User: current.Name})
	}
	// Only a cookie that was sent is known to be dead.
	if x.token(surface.PortalCookie) != "" {
		x.setCookie(surface.PortalCookie, "", removeNow)
	}
	return x.show(http.StatusOK, pages.SignedOut{SignInURL: signInPath})
}

func (p *Portal) signOut(x *exchange) error {
	current, err := p.unrevoked(x)
	if err == nil && current != nil {
		err = p.end(x, current.Name, current.ID, current.ExpiresAt)
	}
	if err != nil {
		return err
	}
	return x.redirect(x.here.At(signOutPath).String())
}

// unrevoked returns the browser's sign-in even if it is idle, or nil.
func (p *Portal) unrevoked(x *exchange) (*store.SignIn, error) {
	return p.SignIns.Unrevoked(x.ctx, x.token(surface.PortalCookie))
}

func (p *Portal) end(x *exchange, user string, id identity.SignInID, expiresAt time.Time) error {
	if err := p.SignIns.End(x.ctx, id, expiresAt); err != nil {
		return err
	}
	p.Metrics.SignOuts.Inc()
	p.Logger.Info("signed out", "user", user, "signIn", id, "client", x.client())
	return nil
}

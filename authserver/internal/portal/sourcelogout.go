package portal

import (
	"errors"
	"net/http"

	"github.com/sealgate/sealgate/authserver/internal/directory"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/internal/surface"
	"github.com/sealgate/sealgate/internal/upstream"
)

// backChannelLogout ends the sign-ins that came from a session that has ended at their source.
func (p *Portal) backChannelLogout(x *exchange, source *snapshot.Source) error {
	sessions, keepsSessions := source.Upstream.(upstream.SessionSource)
	if !keepsSessions {
		return errNotFound
	}
	logout, err := sessions.VerifyLogout(x.ctx, x.r.PostForm.Get("logout_token"))
	if errors.Is(err, upstream.ErrRefused) {
		p.Logger.Info("refused a logout token", "source", source.Name, "cause", err, "client", x.client())
		return errLogoutToken
	} else if err != nil {
		return directory.OutageError{Source: source, Cause: err}
	}
	once := store.Once(token.DigestOf("logout", source.Name, logout.ID), logout.ValidUntil.Sub(p.Now())+requestTimeout)
	if usedUntil, err := p.Store.Throttled(x.ctx, p.Now(), once); err != nil {
		return err
	} else if !usedUntil.IsZero() {
		return errLogoutToken
	}
	owners, err := p.SignIns.Directory().Logout(x.ctx, source, logout)
	if err != nil {
		return err
	}
	for _, owner := range owners {
		if err := p.SignIns.RevalidateAccount(x.ctx, x.config, owner); err != nil {
			return err
		}
	}
	// Last, so that the source can try again with the same token after a failure.
	if _, err := p.Store.Attempt(x.ctx, p.Now(), once); err != nil {
		return err
	}
	x.w.WriteHeader(http.StatusOK)
	return nil
}

// signOutAtSource returns where to end the session behind the browser's ended sign-in, or "".
func (p *Portal) signOutAtSource(x *exchange) string {
	ended, standing, err := p.SignIns.Peek(x.ctx, x.config, x.token(surface.PortalCookie))
	var target string
	if standing == signin.Revoked {
		target, err = p.SignIns.Directory().SignOutURL(x.ctx, x.config, ended.Account, x.config.Realm.PortalURL.At(signOutPath).String())
	}
	if err != nil {
		p.Logger.Warn("signed out here, but cannot sign out at the source", "error", err)
	}
	return target
}

package portal

import (
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/directory"
	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/pages"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/internal/surface"
	"github.com/sealgate/sealgate/internal/upstream"
)

// sourcesPrefix is followed by a source's name, and then /callback or /logout.
const sourcesPrefix = "/sources/"

// maxOutingReturn keeps the redirect to a source within a proxy's 4 KB buffer.
const maxOutingReturn = 2000

func (p *Portal) sourceRoute(realm *snapshot.Realm, path string) route {
	name, action, _ := strings.Cut(strings.TrimPrefix(path, sourcesPrefix), "/")
	switch source := realm.Source(name); {
	case source.Redirects() == nil:
	case action == "callback":
		return route{get: func(x *exchange) error { return p.comeBack(x, source) }}
	case action == "logout":
		return route{post: func(x *exchange) error { return p.backChannelLogout(x, source) }}
	}
	return route{}
}

func (x *exchange) redirectURL(source *snapshot.Source) string {
	return x.config.Realm.PortalURL.At(sourcesPrefix + source.Name + "/callback").String()
}

// offerSources adds a button for each source with pages of its own, and drops
// the password if there are only those.
func offerSources(form *pages.SignIn, realm *snapshot.Realm) {
	for _, source := range realm.Sources {
		if source.Redirects() != nil {
			form.Sources = append(form.Sources, pages.Option{Value: source.Name, Label: source.Title})
		}
	}
	form.NoPassword = len(form.Sources) > 0 && !slices.ContainsFunc(realm.Sources, func(s *snapshot.Source) bool { return s.HasUsers || s.Passwords() != nil })
}

// nonce returns this host's nonce cookie, which it sets if need be.
func (x *exchange) nonce() token.Token {
	nonce := x.token(surface.NonceCookie)
	if nonce == "" {
		nonce = token.New()
		x.setCookie(surface.NonceCookie, string(nonce), untilBrowserCloses)
	}
	return nonce
}

func (p *Portal) goToSource(x *exchange, trip handoff.Trip) error {
	form := x.r.PostForm
	source := x.config.Realm.Source(form.Get("source"))
	if source.Redirects() == nil {
		return x.redirect(trip.PortalURL(x.config, signInPath))
	}
	v, err := p.visit(x, trip)
	if err != nil {
		return err
	}
	outing := admission.Outing{Fresh: trip.Fresh, Answers: answersIn(form)}
	// The source's pages would lose the URL's fragment, so the form's script sends it.
	whole := trip.Return.URI
	if fragment := form.Get("fragment"); strings.HasPrefix(fragment, "#") && !strings.Contains(whole, "#") {
		whole += fragment
	}
	for _, uri := range [...]string{whole, trip.Return.URI, trip.Return.Path(), "/"} {
		// JSON spells an ampersand in six bytes.
		if outing.Return = trip.Return.At(uri).String(); len(uri)+5*strings.Count(uri, "&") <= maxOutingReturn {
			break
		}
	}
	target, err := v.SetOut(source, outing, x.redirectURL(source), x.nonce())
	if err != nil {
		return err
	}
	return x.redirect(target)
}

func (p *Portal) comeBack(x *exchange, source *snapshot.Source) error {
	callback := x.r.URL.Query()
	outing := admission.OpenOuting(x.config, source, callback.Get("state"))
	if outing == nil {
		return errState.offering("Sign in", signInPath)
	}
	trip, err := handoff.ParseTrip(x.config, x.here, url.Values{surface.ReturnParam: {outing.Return}})
	if err != nil {
		return badReturn(x.config.Realm, err)
	}
	trip.Fresh, x.retry = outing.Fresh, trip.PortalURL(x.config, signInPath)
	return p.take(x, trip, func(v *admission.Visit) (admission.Step, error) {
		return v.ComeBack(source, outing, x.redirectURL(source), x.token(surface.NonceCookie), callback)
	})
}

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
	once := store.Counter{Digest: token.DigestOf("logout", source.Name, logout.ID), Limit: 1, Window: logout.ValidUntil.Sub(p.Now()) + requestTimeout}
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

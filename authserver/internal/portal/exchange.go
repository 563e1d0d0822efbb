package portal

import (
	"context"
	"encoding/json"
	"net/http"
	"net/netip"
	"strings"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/pages"
	"github.com/sealgate/sealgate/authserver/internal/session"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/authserver/internal/weburl"
	"github.com/sealgate/sealgate/internal/surface"
)

// exchange is one request and its response, under one configuration.
type exchange struct {
	ctx       context.Context
	w         http.ResponseWriter
	r         *http.Request
	config    *snapshot.Snapshot
	here      weburl.URL
	arrivedAt time.Time
	// retry, if set, is offered when a source or the database fails.
	retry string
	// site is set on a protected host.
	site snapshot.Site
}

func (x *exchange) isNavigation() bool {
	return weburl.IsNavigation(x.r.Header.Get("Sec-Fetch-Mode"), x.r.Header.Get("Accept"), x.r.Header.Get("Upgrade"))
}

func (x *exchange) client() netip.Addr {
	peer, _ := netip.ParseAddrPort(x.r.RemoteAddr)
	return x.config.Realm.Proxies.Client(peer.Addr(), x.r.Header.Values(surface.HeaderForwardedFor))
}

func (x *exchange) trip() (handoff.Trip, error) {
	trip, err := handoff.ParseTrip(x.config, x.here, x.r.URL.Query())
	if err != nil {
		return trip, badReturn(x.config.Realm, err)
	}
	return trip, nil
}

func (x *exchange) jar() session.Jar { return session.Jar{Config: x.config, Site: x.site} }

func (x *exchange) cookieHeader() string { return strings.Join(x.r.Header.Values("Cookie"), "; ") }

// appSession is that of a protected host's own cookie, or nil if the check would refuse the cookie.
func (p *Portal) appSession(x *exchange) *session.Session {
	held, _, _ := x.jar().Read(x.cookieHeader(), p.Revocations, p.Now())
	return held
}

// token returns the token in a host-only cookie, or none.
func (x *exchange) token(name string) token.Token {
	cookie, err := x.r.Cookie(x.config.Realm.HostCookieName(name))
	if err != nil {
		return ""
	}
	return token.Parse(cookie.Value)
}

// Special values of a cookie's maxAge.
const (
	untilBrowserCloses = 0
	removeNow          = -1
)

// setCookie sets a host-only cookie for maxAge seconds.
func (x *exchange) setCookie(name, value string, maxAge int) {
	x.setNamedCookie(x.config.Realm.HostCookieName(name), value, maxAge)
}

func (x *exchange) setNamedCookie(name, value string, maxAge int) {
	http.SetCookie(x.w, &http.Cookie{ //nolint:gosec // Secure follows the portal's scheme.
		Name: name, Value: value, Path: "/", MaxAge: maxAge,
		HttpOnly: true, Secure: x.config.Realm.Secure, SameSite: http.SameSiteLaxMode,
	})
}

// redirect keeps the URL's bytes, which http.Redirect would not.
func (x *exchange) redirect(url string) error {
	x.w.Header().Set("Location", url)
	if x.r.Method == http.MethodGet || x.r.Method == http.MethodHead {
		x.w.WriteHeader(http.StatusFound)
	} else {
		x.w.WriteHeader(http.StatusSeeOther)
	}
	return nil
}

func (x *exchange) show(status int, page pages.Page) error {
	return pages.Render(x.w, x.r, status, x.brand(), page)
}

func (x *exchange) brand() pages.Brand { return x.config.Realm.Brand() }

func sendJSON[T any](x *exchange, status int, body T) error {
	x.w.Header().Set("Content-Type", "application/json")
	x.w.WriteHeader(status)
	// A failed write means that the client has gone.
	_ = json.NewEncoder(x.w).Encode(body)
	return nil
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

// Package portal serves the portal's own host, and the agent that every
// protected host routes to it under /.sealgate/.
package portal

import (
	"context"
	"log/slog"
	"maps"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/metrics"
	"github.com/sealgate/sealgate/authserver/internal/pages"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/tarpit"
	"github.com/sealgate/sealgate/authserver/internal/weburl"
	"github.com/sealgate/sealgate/internal/hostname"
	"github.com/sealgate/sealgate/internal/surface"
)

// Paths on the portal's host.
const (
	homePath     = "/"
	signInPath   = "/sign-in"
	continuePath = "/continue"
	signOutPath  = "/sign-out"
	linkPath     = "/link"
	statusPath   = "/status"

	passkeySignInPath    = "/passkey-options/sign-in"
	passkeyChallengePath = "/passkey-options/challenge"
)

const (
	maxHeaderSize  = 64 << 10
	maxFormSize    = 16 << 10
	requestTimeout = 20 * time.Second
	// maxInFlight keeps a flood at the portal from taking the memory that checks need.
	maxInFlight = 2048
)

// Portal is the state that handlers share.
type Portal struct {
	Config      *snapshot.Holder
	Store       *store.Store
	SignIns     *signin.Service
	Admission   *admission.Service
	Revocations *revocation.Feed
	Tarpit      *tarpit.Pit
	Metrics     *metrics.Metrics
	Logger      *slog.Logger
	Now         func() time.Time
	Sleep       func(time.Duration)

	inFlight atomic.Int32
}

// handler answers a request, or returns an error and has written nothing.
type handler func(*exchange) error

// route is a path's handlers. get also serves HEAD.
type route struct{ get, post handler }

// NewServer returns the server of the portal listener.
func NewServer(p *Portal) *http.Server {
	own := map[string]route{
		homePath:             {get: p.home},
		signInPath:           {get: onTrip(p.signIn), post: onTrip(p.submit)},
		continuePath:         {get: onTrip(p.carryOn), post: onTrip(p.submit)},
		linkPath:             {get: onTrip(p.showLink)},
		statusPath:           {get: p.status},
		passkeySignInPath:    {post: p.invite((*admission.Visit).InviteToSignIn)},
		passkeyChallengePath: {post: p.invite((*admission.Visit).InviteToChallenge)},
		signOutPath:          {get: p.showSignOut, post: p.signOut},
	}
	own[surface.PartnerTokenPath] = route{post: p.mintPartnerToken}
	own[assertionKeysPath] = route{get: p.assertionKeys}
	maps.Copy(own, p.accountRoutes())
	agent := map[string]route{
		surface.StartPath:    {get: onTrip(p.setOut)},
		surface.CallbackPath: {get: onTrip(p.callback)},
		surface.LogoutPath:   {get: p.showLogout, post: p.logout},
		surface.UserInfoPath: {get: p.userInfo},
	}
	return &http.Server{
		Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			ctx, cancel := context.WithTimeout(r.Context(), requestTimeout)
			defer cancel()
			x := &exchange{ctx: ctx, w: w, r: r, config: p.Config.Current(), arrivedAt: p.Now()}
			if err := p.dispatch(x, own, agent); err != nil {
				p.fail(x, err)
			}
		}),
		MaxHeaderBytes:    maxHeaderSize,
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       requestTimeout,
		WriteTimeout:      requestTimeout + 10*time.Second,
		IdleTimeout:       10 * time.Minute,
		ErrorLog:          slog.NewLogLogger(p.Logger.Handler(), slog.LevelWarn),
	}
}

func (p *Portal) dispatch(x *exchange, own, agent map[string]route) error {
	if pages.IsAsset(x.r.URL.Path) {
		pages.ServeAsset(x.w, x.r, x.brand())
		return nil
	}
	pages.SetSecurityHeaders(x.w.Header())
	defer p.inFlight.Add(-1)
	if p.inFlight.Add(1) > maxInFlight {
		// Or the server would wait for the body before it replied.
		x.w.Header().Set("Connection", "close")
		return errBusy
	}
	realm := x.config.Realm
	if realm == nil || !p.Revocations.Loaded() {
		return errNotReady
	}
	authority, valid := hostname.ParseAuthority(x.r.Host)
	if !valid {
		return errBadHost
	}
	x.here = weburl.New(realm.Secure, authority, x.r.URL.RequestURI())
	if authority.Host == realm.Portal.Host {
		if strings.HasPrefix(x.r.URL.Path, sourcesPrefix) {
			return p.sourceRoute(realm, x.r.URL.Path).serve(x)
		}
		return own[x.r.URL.Path].serve(x)
	}
	var protected bool
	switch x.site, protected = x.config.Site(authority.Host); {
	case x.r.URL.Path == surface.DeniedPath:
		// It stands in for any request that the proxy refused, and changes nothing.
		return p.denied(x, protected)
	case !protected:
		return unknownHost(authority.Host)
	}
	return agent[x.r.URL.Path].serve(x)
}

// Protected apps are often same-site with the portal, so SameSite does not guard it.
var sameOrigin = http.NewCrossOriginProtection()

func (r route) serve(x *exchange) error {
	switch method := x.r.Method; {
	case r.get == nil && r.post == nil:
		return errNotFound
	case r.get != nil && (method == http.MethodGet || method == http.MethodHead):
		return r.get(x)
	case r.post == nil || method != http.MethodPost:
		x.w.Header().Set("Allow", r.methods())
		return errWrongMethod
	case sameOrigin.Check(x.r) != nil:
		return errCrossOrigin
	}
	x.r.Body = http.MaxBytesReader(x.w, x.r.Body, maxFormSize)
	if err := x.r.ParseForm(); err != nil {
		return unreadableForm(err)
	}
	return r.post(x)
}

func (r route) methods() string {
	switch {
	case r.post == nil:
		return "GET, HEAD"
	case r.get == nil:
		return "POST"
	}
	return "GET, HEAD, POST"
}

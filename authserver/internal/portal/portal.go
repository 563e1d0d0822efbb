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

// NewServer returns the server of the portal listener.
func NewServer(p *Portal) *http.Server {
	own := map[string]route{
		homePath:                 {get: p.home},
		signInPath:               {get: onTrip(p.signIn), post: onTrip(p.submit)},
		continuePath:             {get: onTrip(p.carryOn), post: onTrip(p.submit)},
		linkPath:                 {get: onTrip(p.showLink)},
		statusPath:               {get: p.status},
		passkeySignInPath:        {post: p.invite((*admission.Visit).InviteToSignIn)},
		passkeyChallengePath:     {post: p.invite((*admission.Visit).InviteToChallenge)},
		signOutPath:              {get: p.showSignOut, post: p.signOut},
		assertionKeysPath:        {get: p.assertionKeys},
		surface.PartnerTokenPath: {post: p.mintPartnerToken},
	}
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

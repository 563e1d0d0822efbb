package portal

import (
	"net/http"
	"net/url"
	"strings"

	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/device"
	"github.com/sealgate/sealgate/authserver/internal/handoff"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/rules"
	"github.com/sealgate/sealgate/internal/surface"
)

func (x *exchange) deviceCookies() device.Cookies {
	return device.ReadCookies(x.config.Realm.HostCookieName(surface.DeviceCookie), x.r.Cookies())
}

func (x *exchange) held() admission.Held {
	return admission.Held{Session: x.token(surface.PortalCookie), Attempt: x.token(surface.AttemptCookie), Key: x.deviceCookies().Key}
}

// visit presents the request to admission. Whoever lets it change what the
// browser holds must call keep before answering.
func (p *Portal) visit(x *exchange, trip handoff.Trip) (*admission.Visit, error) {
	return p.Admission.Visit(x.ctx, admission.Request{
		Held:          x.held(),
		Config:        x.config,
		ArrivedAt:     x.arrivedAt,
		Client:        x.client(),
		UserAgent:     x.r.UserAgent(),
		Confirming:    x.r.URL.Path == continuePath && x.r.Method == http.MethodGet,
		Need:          func(user *identity.User) rules.Need { return x.need(trip, user) },
		MustRecognise: trip.Fresh,
		LinkURL: func(code string) string {
			return trip.PortalURLWith(x.config, linkPath, url.Values{codeField: {code}})
		},
	})
}

// need is what the page at the end of a trip requires. The portal asks only to
// spare the user a refusal: the check enforces it.
func (x *exchange) need(trip handoff.Trip, user *identity.User) rules.Need {
	site, protected := x.config.Site(trip.Return.Host)
	path, _, _ := strings.Cut(trip.Return.Path(), "#")
	switch {
	case !protected || trip.Stop > 0 || site.Policy.Observe:
		return rules.Need{}
	case trip.AnyMethod:
		return site.Policy.Judge.NeedAtMost(path, rules.Browser(user))
	}
	return site.Policy.Judge.Need(http.MethodGet, path, rules.Browser(user))
}

// keep makes the browser's cookies match a visit's.
func (x *exchange) keep(v *admission.Visit) {
	before, maxAge := x.held(), untilBrowserCloses
	if v.Granted != nil {
		if v.Granted.Private {
			maxAge = wholeSeconds(v.Granted.ExpiresAt.Sub(v.Now()))
		}
		x.setCookie(surface.PortalCookie, string(v.Session), maxAge)
	}
	x.keepPassword(v, before, maxAge)
	if v.Attempt == "" && before.Attempt != "" {
		x.setCookie(surface.AttemptCookie, "", removeNow)
	} else if v.Attempt != before.Attempt {
		x.setCookie(surface.AttemptCookie, string(v.Attempt), untilBrowserCloses)
	}
	if v.Key != before.Key {
		cookies := x.deviceCookies()
		if !v.Key.IsZero() {
			x.setNamedCookie(cookies.Name(v.Key), v.Key.Value(), wholeSeconds(device.Lifetime))
		}
		for _, name := range cookies.Outdated(v.Key) {
			x.setNamedCookie(name, "", removeNow)
		}
	}
}

package demo

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/sealgate/sealgate/internal/surface"
)

// guard is nginx's auth_request: the app is called only if the check allows it.
func (p *proxy) guard(w http.ResponseWriter, r *http.Request, site site) {
	status, answer, err := p.check(r, site.policy)
	if err != nil {
		p.fail(w, r, err)
		return
	}
	refreshed := answer.Get("Set-Cookie")
	if refreshed != "" {
		w.Header().Add("Set-Cookie", refreshed)
		w.Header().Set("Cache-Control", "private")
	}

	switch status {
	case http.StatusOK:
		for _, name := range surface.IdentityHeaders() {
			r.Header.Set(name, answer.Get(name))
		}
		seal, err := p.readSeal(r, refreshed)
		if err != nil {
			p.fail(w, r, err)
			return
		}
		dropSealgateCookies(r.Header)
		site.app.ServeHTTP(w, r.WithContext(withSeal(r.Context(), seal)))
	case http.StatusUnauthorized, http.StatusForbidden:
		denial := r.Clone(r.Context())
		denial.URL = &url.URL{Path: surface.DeniedPath}
		if r.Method != http.MethodHead {
			denial.Method = http.MethodGet // as nginx's error_page does
		}
		denial.Body, denial.ContentLength, denial.TransferEncoding = http.NoBody, 0, nil
		denial.Header.Set(surface.HeaderReason, answer.Get(surface.HeaderReason))
		denial.Header.Set(surface.HeaderOriginalURI, requestURI(r))
		p.toPortal(w, denial)
	default:
		p.fail(w, r, fmt.Errorf("the check answered with status %d", status))
	}
}

// check sends the client's headers without the body, and says what was asked for.
func (p *proxy) check(r *http.Request, policy string) (status int, answer http.Header, err error) {
	ask := newGet(r.Context(), p.checkAddr, surface.CheckNginxPrefix+policy)
	ask.Header = r.Header.Clone()
	for _, name := range []string{"Connection", "Expect", "Keep-Alive", "TE", "Upgrade"} {
		ask.Header.Del(name)
	}
	ask.Header.Set(surface.HeaderOriginalURL, "http://"+r.Host+requestURI(r))
	ask.Header.Set(surface.HeaderOriginalMethod, r.Method)
	ask.Header.Set(surface.HeaderRealIP, clientIP(r))

	response, err := p.transport.RoundTrip(ask)
	if err != nil {
		return 0, nil, err
	}
	return response.StatusCode, response.Header, response.Body.Close()
}

// dropSealgateCookies keeps the app from seeing credentials that it could replay.
func dropSealgateCookies(h http.Header) {
	var kept []string
	for pair := range strings.SplitSeq(strings.Join(h.Values("Cookie"), ";"), ";") {
		pair = strings.TrimSpace(pair)
		switch name, _, _ := strings.Cut(pair, "="); name {
		case "", surface.AppCookie, surface.NonceCookie, surface.PortalCookie:
		default:
			kept = append(kept, pair)
		}
	}
	h.Del("Cookie")
	if kept != nil {
		h.Set("Cookie", strings.Join(kept, "; "))
	}
}

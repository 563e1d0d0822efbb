package demo

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/surface"
)

// thiefPath is on the portal's host, the only one to which a browser shows its
// device cookie. A real thief would need malware to read it.
const thiefPath = "/demo/thief"

// thief signs in to the demo's own portal as a second browser.
type thief struct {
	guide      Guide
	portalAddr string
	transport  http.RoundTripper
}

// outcome is where a thief's sign-in ended.
type outcome string

const (
	gotIn      outcome = "in"
	challenged outcome = "challenged"
	refused    outcome = "refused"
)

type thiefPage struct {
	Guide     Guide
	Enforcing bool
	HasCookie bool
	User      string
	// Copied is true if the thief used the cookie.
	Copied  bool
	Outcome outcome
}

func (t thief) handler() http.Handler {
	mux := newMux()
	serve := func(w http.ResponseWriter, r *http.Request) {
		loot := slices.DeleteFunc(r.Cookies(), func(c *http.Cookie) bool { return !strings.HasPrefix(c.Name, surface.DeviceCookie+"-") })
		page := thiefPage{Guide: t.guide, Enforcing: t.guide.mode() == v1alpha1.RecognitionEnforce, HasCookie: len(loot) > 0}
		if r.Method == http.MethodPost {
			if page.User, page.Copied = r.PostFormValue("user"), page.HasCookie && r.PostFormValue("steal") == "cookie"; !page.Copied {
				loot = nil
			}
			var err error
			if page.Outcome, err = t.signIn(r.Context(), page.User, loot); err != nil {
				http.Error(w, err.Error(), http.StatusInternalServerError)
				return
			}
		}
		show(w, "thief.html", page)
	}
	mux.HandleFunc("GET "+thiefPath, serve)
	mux.HandleFunc("POST "+thiefPath, serve)
	return ownForms(mux)
}

func (t thief) signIn(ctx context.Context, user string, loot []*http.Cookie) (outcome, error) {
	form := url.Values{"username": {user}, "password": {t.guide.Password}, "computer": {"private"}}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, t.guide.PortalURL()+"sign-in", strings.NewReader(form.Encode()))
	if err != nil {
		return "", err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	request.Header.Set("Accept", "text/html")
	jar, _ := cookiejar.New(nil) // It fails only for bad options.
	jar.SetCookies(request.URL, loot)

	response, err := (&http.Client{Jar: jar, Transport: t}).Do(request)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	switch page, err := io.ReadAll(response.Body); {
	case err != nil:
		return "", err
	case slices.ContainsFunc(jar.Cookies(request.URL), func(c *http.Cookie) bool { return c.Name == surface.PortalCookie }):
		return gotIn, nil
	case bytes.Contains(page, []byte(`name="code"`)):
		return challenged, nil
	}
	return refused, nil
}

// RoundTrip reaches the portal's listener, wherever a redirect points.
func (t thief) RoundTrip(r *http.Request) (*http.Response, error) {
	r = r.Clone(r.Context())
	r.Host, r.URL.Host = r.URL.Host, t.portalAddr
	return t.transport.RoundTrip(r)
}

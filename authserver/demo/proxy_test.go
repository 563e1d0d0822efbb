package demo

import (
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/internal/surface"
)

// rig is the proxy between a scripted check, a portal that records, and an app that records.
type rig struct {
	proxy               *proxy
	checked, toPortal   chan *http.Request
	reachedApp          *http.Request
	status              int
	setCookie, identity string
}

func newRig(t *testing.T, status int) *rig {
	r := &rig{status: status, identity: "alice", checked: make(chan *http.Request, 1), toPortal: make(chan *http.Request, 1)}
	check := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		r.checked <- request
		for _, name := range surface.IdentityHeaders() {
			w.Header().Set(name, r.identity)
		}
		if r.setCookie != "" {
			w.Header().Set("Set-Cookie", r.setCookie)
		}
		w.Header().Set(surface.HeaderReason, "some-reason")
		w.WriteHeader(r.status)
	}))
	t.Cleanup(check.Close)
	portal := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		r.toPortal <- request
		fmt.Fprintf(w, `{"keyID": %q}`, request.Header.Get("Cookie"))
	}))
	t.Cleanup(portal.Close)

	r.proxy = newProxy(Guide{Port: 80}, &inbox{}, check.Listener.Addr().String(), portal.Listener.Addr().String(), check.Client().Transport, slog.New(slog.DiscardHandler))
	r.proxy.sites[shopHost] = site{policy: "acme/shop", app: http.HandlerFunc(func(_ http.ResponseWriter, request *http.Request) {
		r.reachedApp = request
	})}
	return r
}

func (r *rig) send(method, host, target string, header http.Header) *httptest.ResponseRecorder {
	request := httptest.NewRequest(method, target, strings.NewReader("body"))
	request.Host, request.Header, request.RemoteAddr = host, header, "127.0.0.1:50000"
	w := httptest.NewRecorder()
	r.proxy.ServeHTTP(w, request)
	return w
}

func received(t *testing.T, requests chan *http.Request) *http.Request {
	t.Helper()
	if len(requests) == 0 {
		t.Fatal("no request arrived")
	}
	return <-requests
}

func expectHeaders(t *testing.T, h http.Header, want map[string]string) {
	t.Helper()
	for name, value := range want {
		if got := strings.Join(h.Values(name), " and "); got != value {
			t.Errorf("%s = %q, want %q", name, got, value)
		}
	}
}

func TestTheCheckHearsWhatWasReallyAsked(t *testing.T) {
	r := newRig(t, http.StatusOK)
	r.send(http.MethodPost, "SHOP.acme.localhost:81", "/a/../b%2Fc//d?q=1;x", http.Header{
		"X-Original-Url": {"http://shop.acme.localhost/public"}, "X-Original-Method": {"GET"}, "X-Real-Ip": {"192.0.2.9"}, "Cookie": {"sealgate=old"},
	})
	check := received(t, r.checked)
	if check.Method != http.MethodGet || check.URL.Path != "/check/nginx/acme/shop" || check.ContentLength != 0 {
		t.Errorf("the check got %s %s with %d bytes", check.Method, check.URL, check.ContentLength)
	}
	expectHeaders(t, check.Header, map[string]string{
		"X-Original-URL": "http://SHOP.acme.localhost:81/a/../b%2Fc//d?q=1;x", "X-Original-Method": "POST", "X-Real-IP": "127.0.0.1", "Cookie": "sealgate=old",
	})
	if body, _ := io.ReadAll(r.reachedApp.Body); string(body) != "body" {
		t.Errorf("the app got the body %q", body)
	}
}

func TestTheAppGetsOnlyTheChecksIdentityAndItsOwnCookies(t *testing.T) {
	r := newRig(t, http.StatusOK)
	r.send(http.MethodGet, shopHost, "/", http.Header{
		"X-Auth-User": {"root", "admin"}, "X_auth_user": {"root"}, "X.auth.user": {"root"},
		"Cookie": {"sealgate=a; cart=1; sealgate=b", "sealgate-nonce=c;sealgate-theme=dark"},
	})
	expectHeaders(t, r.reachedApp.Header, map[string]string{
		"X-Auth-User": "alice", "X_Auth_User": "", "X.Auth.User": "", "Cookie": "cart=1; sealgate-theme=dark",
	})
}

func TestARefreshedCookieIsRelayedAndDescribed(t *testing.T) {
	for setCookie, described := range map[string]string{"": "sealgate=old", "sealgate=new; Path=/; HttpOnly": "sealgate=new"} {
		r := newRig(t, http.StatusOK)
		r.setCookie = setCookie
		w := r.send(http.MethodGet, shopHost, "/", http.Header{"Cookie": {"sealgate=old"}})
		expectHeaders(t, w.Header(), map[string]string{"Set-Cookie": setCookie})
		if got := sealOf(r.reachedApp.Context()); got.KeyID != described || got.Refreshed != (setCookie != "") {
			t.Errorf("after Set-Cookie %q the app was told %+v", setCookie, got)
		}
	}
}

func TestDenialsGoToThePortal(t *testing.T) {
	for _, status := range []int{http.StatusUnauthorized, http.StatusForbidden} {
		r := newRig(t, status)
		r.send(http.MethodPost, shopHost+":81", "/a%2Fb?c=d&e", http.Header{"X-Sealgate-Reason": {"forged"}, "X-Forwarded-For": {"192.0.2.9"}})
		denial := received(t, r.toPortal)
		if r.reachedApp != nil || denial.RequestURI != surface.DeniedPath || denial.Host != shopHost+":81" {
			t.Errorf("%d: the portal got %s%s; the app got %v", status, denial.Host, denial.RequestURI, r.reachedApp)
		}
		expectHeaders(t, denial.Header, map[string]string{"X-Sealgate-Reason": "some-reason", "X-Original-URI": "/a%2Fb?c=d&e", "X-Forwarded-For": "127.0.0.1"})
	}
}

func TestAFailedCheckOpensNothing(t *testing.T) {
	for _, status := range []int{http.StatusFound, http.StatusNotFound, http.StatusServiceUnavailable} {
		r := newRig(t, status)
		if w := r.send(http.MethodGet, shopHost, "/public", http.Header{}); w.Code != http.StatusInternalServerError || r.reachedApp != nil {
			t.Errorf("%d from the check gave %d; the app got %v", status, w.Code, r.reachedApp)
		}
	}
}

func TestRouting(t *testing.T) {
	for _, test := range []struct {
		host, target    string
		status          int
		checked, portal bool
	}{
		{portalHost + ":81", "/sign-in?rd=a;b", http.StatusOK, false, true},
		{shopHost, "/.sealgate/start", http.StatusOK, false, true},
		{shopHost, "/.sealgate/../admin", http.StatusOK, true, false},
		{"localhost:81", "/", http.StatusOK, false, false},
		{"127.0.0.1:81", "/", http.StatusOK, false, false},
		{"[::1]:81", "/", http.StatusOK, false, false},
		{"localhost", "/.sealgate/start", http.StatusNotFound, false, false},
		{"other.localhost", "/", http.StatusNotFound, false, false},
	} {
		r := newRig(t, http.StatusOK)
		r.identity = surface.NoValue
		w := r.send(http.MethodGet, test.host, test.target, http.Header{})
		if checked, portal := len(r.checked) == 1, len(r.toPortal) == 1; w.Code != test.status || checked != test.checked || portal != test.portal {
			t.Errorf("%+v: got status %d, checked %v, portal %v", test, w.Code, checked, portal)
		} else if portal && received(t, r.toPortal).RequestURI != test.target {
			t.Errorf("%+v: the target changed on the way", test)
		}
	}
}

package pages

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestPagesCarryStrictHeaders(t *testing.T) {
	w := respond(t, get("/"), Brand{}, SignIn{})
	if w.Code != http.StatusForbidden {
		t.Errorf("status = %d", w.Code)
	}
	for name, want := range map[string]string{
		"Cache-Control":          "no-store",
		"Content-Type":           "text/html; charset=utf-8",
		"Referrer-Policy":        "same-origin",
		"Vary":                   "Accept-Encoding",
		"X-Content-Type-Options": "nosniff",
		"X-Frame-Options":        "DENY",
	} {
		if got := w.Header().Get(name); got != want {
			t.Errorf("%s = %q, want %q", name, got, want)
		}
	}
	policy := strings.Split(w.Header().Get("Content-Security-Policy"), "; ")
	for _, want := range []string{"default-src 'none'", "script-src 'self'", "style-src 'self'", "img-src 'self'", "base-uri 'none'", "frame-ancestors 'none'"} {
		if !slices.Contains(policy, want) {
			t.Errorf("the policy %q lacks %q", policy, want)
		}
	}
}

func TestPagesAreCompressedOnlyWhenAccepted(t *testing.T) {
	plain := respond(t, get("/"), Brand{}, SignIn{}).Body.Bytes()
	for accept, want := range map[string]bool{
		"gzip": true, "br, GZIP ; q=0.5": true, "*": true, "*;q=0, gzip": true,
		"": false, "br": false, "notgzip": false, "gzip;q=0": false, "gzip; Q=0.000": false,
		"*, gzip;q=0": false, "*;q=0": false, "gzip;q=x": false,
	} {
		r := get("/")
		r.Header.Set("Accept-Encoding", accept)
		w := respond(t, r, Brand{}, SignIn{})
		body := w.Body.Bytes()
		if length := w.Header().Get("Content-Length"); length != strconv.Itoa(len(body)) {
			t.Errorf("%q: Content-Length is %s for %d bytes", accept, length, len(body))
		}
		if got := w.Header().Get("Content-Encoding") == "gzip"; got != want {
			t.Errorf("%q: compressed = %v", accept, got)
			continue
		}
		if want {
			body = gunzip(t, w.Body)
		}
		if !bytes.Equal(body, plain) {
			t.Errorf("%q: the page differs", accept)
		}
	}
}

func TestHeadHasNoBody(t *testing.T) {
	if w := respond(t, httptest.NewRequest(http.MethodHead, "/", nil), Brand{}, SignIn{}); w.Body.Len() != 0 {
		t.Errorf("got %d bytes", w.Body.Len())
	}
}

// mislabelled lacks the fields that its template reads.
type mislabelled struct{}

func (mislabelled) file() string { return Home{}.file() }

func TestAFailedRenderWritesNothing(t *testing.T) {
	w := httptest.NewRecorder()
	if err := Render(w, get("/"), http.StatusOK, Brand{}, mislabelled{}); err == nil || w.Body.Len() != 0 || len(w.Header()) != 0 {
		t.Errorf("error %v, headers %v, body %q", err, w.Header(), w.Body)
	}
}

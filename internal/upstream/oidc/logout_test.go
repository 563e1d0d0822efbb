package oidc

import (
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/internal/upstream"
)

func (m *mock) logoutToken() string {
	return m.sign(object{"jti": "j1", "sid": "s1", "events": object{logoutEvent: object{}}}, m.token)
}

func (m *mock) verifyLogout() (upstream.Logout, error) {
	return New(m.settings).VerifyLogout(m.t.Context(), m.logoutToken())
}

func TestALogoutTokenIsRefusedOnceItsIDMayBeForgotten(t *testing.T) {
	for _, life := range []time.Duration{time.Minute, 24 * time.Hour} {
		m := start(t)
		m.token["exp"] = time.Now().Add(life).Unix()
		s, token := New(m.settings), m.logoutToken()
		logout, err := s.VerifyLogout(t.Context(), token)
		if err != nil || logout.Subject != "u1" || logout.Session != "s1" || logout.ID != "j1" || time.Until(logout.ValidUntil) > maxLogoutAge {
			t.Fatalf("got %+v, %v", logout, err)
		}
		s.now = func() time.Time { return logout.ValidUntil }
		_, err = s.VerifyLogout(t.Context(), token)
		wantRefusal(t, err, "logout token")
	}
}

func TestBadLogoutTokensAreRefused(t *testing.T) {
	for words, spoil := range forgeries {
		m := start(t)
		spoil(m)
		_, err := m.verifyLogout()
		wantRefusal(t, err, words)
	}
	m := start(t)
	for _, c := range []struct {
		changes object
		words   string
	}{
		{object{"nonce": "nonce"}, "nonce"},
		{object{"events": nil}, "event"},
		{object{"events": object{logoutEvent: true}}, "not an object"},
		{object{"jti": nil}, "jti"},
		{object{"sub": nil, "sid": nil}, "sid"},
		{object{"exp": nil}, "exp"},
		{object{"exp": time.Now().Unix() - 300}, "expired"},
		{object{"iat": nil}, "issued"},
		{object{"iat": time.Now().Unix() + 300}, "issued"},
	} {
		m.token = c.changes
		_, err := m.verifyLogout()
		wantRefusal(t, err, c.words)
	}
	m.token = object{"sub": nil}
	if logout, err := m.verifyLogout(); err != nil || logout.Session != "s1" {
		t.Errorf("with only a session: %+v, %v", logout, err)
	}
	m.instead["/keys"] = reply(503, nil)
	_, err := m.verifyLogout()
	wantOutage(t, err, "keys")
}

func TestSignOutURL(t *testing.T) {
	m := start(t)
	signOut := func() url.Values {
		t.Helper()
		s, user := m.signIn()
		target, err := s.SignOutURL(t.Context(), user, "https://login.test/sign-out")
		if err != nil {
			t.Fatal(err)
		}
		query, _ := url.ParseQuery(strings.TrimPrefix(target, m.URL+"/end?"))
		return query
	}
	if query := signOut(); len(query) > 0 {
		t.Errorf("without the setting: %v", query)
	}
	m.settings.SignOutAtProvider = true
	if q := signOut(); q.Get("tenant") != "1" || q.Get("post_logout_redirect_uri") != "https://login.test/sign-out" || !strings.HasPrefix(q.Get("id_token_hint"), "eyJ") {
		t.Errorf("got %v", q)
	}
	m.token["padding"] = strings.Repeat("x", 8<<10)
	if q := signOut(); q.Has("id_token_hint") || q.Get("client_id") != "sealgate" {
		t.Errorf("with a large token: %.200v", q)
	}
	m.document["end_session_endpoint"] = nil
	if query := signOut(); len(query) > 0 {
		t.Errorf("without the endpoint: %v", query)
	}
}

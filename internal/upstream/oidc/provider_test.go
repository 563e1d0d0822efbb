package oidc

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/base64"
	"encoding/json"
	"encoding/pem"
	"errors"
	"io"
	"log"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/upstream"
)

const (
	clientSecret = "hush+hush"
	code         = "the-code"
)

type object = map[string]any

// mock is a provider that says what a test tells it to. A nil value removes a claim.
type mock struct {
	*httptest.Server
	t        *testing.T
	settings *compiled.OIDC
	flow     upstream.Flow

	published, signer jose.JSONWebKey
	// document, token and info are laid over the least that is valid. A nil token is no ID token.
	document, token, info object
	// instead answers for a path.
	instead map[string]http.HandlerFunc
	// refreshToken is the only one accepted, and is replaced with each use unless steady.
	refreshToken string
	steady       bool
}

func start(t *testing.T) *mock {
	m := &mock{t: t, document: object{}, token: object{}, info: object{}, instead: map[string]http.HandlerFunc{}, refreshToken: "refresh-0"}
	m.published = newKey(t, "one")
	m.signer = m.published
	m.Server = httptest.NewUnstartedServer(m)
	m.Config.ErrorLog = log.New(io.Discard, "", 0)
	m.StartTLS()
	t.Cleanup(m.Close)
	m.settings = &compiled.OIDC{
		Issuer: m.URL, ClientID: "sealgate", ClientSecret: []byte(clientSecret),
		CA: pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: m.Certificate().Raw}),
	}
	m.flow = upstream.Flow{RedirectURL: "https://login.test/callback", State: "state", Nonce: "nonce", Verifier: "verifier", StartedAt: time.Now()}
	return m
}

func newKey(t *testing.T, id string) jose.JSONWebKey {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		t.Fatal(err)
	}
	return jose.JSONWebKey{Key: key, KeyID: id, Algorithm: "ES256"}
}

func over(base, changes object) object {
	maps.Copy(base, changes)
	maps.DeleteFunc(base, func(_ string, value any) bool { return value == nil })
	return base
}

func reply(status int, body any) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(status)
		_ = json.NewEncoder(w).Encode(body)
	}
}

func (m *mock) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	handler := m.instead[r.URL.Path]
	switch path := r.URL.Path; {
	case handler != nil:
	case path == "/.well-known/openid-configuration":
		handler = reply(200, over(object{
			"issuer": m.URL, "authorization_endpoint": m.URL + "/auth", "token_endpoint": m.URL + "/token", "jwks_uri": m.URL + "/keys",
			"userinfo_endpoint": m.URL + "/userinfo", "end_session_endpoint": m.URL + "/end?tenant=1",
			"id_token_signing_alg_values_supported": []string{"ES256", "HS256", "none"},
		}, m.document))
	case path == "/keys":
		handler = reply(200, object{"keys": []any{m.published.Public()}})
	case path == "/token":
		handler = m.tokens(r)
	case path == "/userinfo" && r.Header.Get("Authorization") == "Bearer access-0":
		handler = reply(200, over(object{"sub": "u1"}, m.info))
	default:
		handler = http.NotFound
	}
	handler(w, r)
}

func (m *mock) tokens(r *http.Request) http.HandlerFunc {
	_, secret, _ := r.BasicAuth()
	if _, postOnly := m.document["token_endpoint_auth_methods_supported"]; postOnly {
		secret = url.QueryEscape(r.FormValue("client_secret"))
	}
	body := object{"access_token": "access-0", "token_type": "Bearer"}
	switch {
	case secret != url.QueryEscape(clientSecret):
		return reply(401, object{"error": "invalid_client"})
	case r.FormValue("code") == code && r.FormValue("code_verifier") == "verifier" && r.FormValue("redirect_uri") == m.flow.RedirectURL:
		body["refresh_token"] = m.refreshToken
	case r.FormValue("grant_type") != "refresh_token" || r.FormValue("refresh_token") != m.refreshToken:
		return reply(400, object{"error": "invalid_grant", "error_description": "no such " + r.FormValue("refresh_token") + r.FormValue("code")})
	case !m.steady:
		m.refreshToken += "0"
		body["refresh_token"] = m.refreshToken
	}
	if m.token != nil {
		body["id_token"] = m.sign(object{"nonce": "nonce"}, m.token)
	}
	return reply(200, body)
}

// sign lays a kind of token's claims, and then a test's, over those that every token has.
func (m *mock) sign(kind, changes object) string {
	now := time.Now().Unix()
	payload, _ := json.Marshal(over(over(object{"iss": m.URL, "aud": "sealgate", "sub": "u1", "iat": now, "exp": now + 120}, kind), changes))
	if m.signer.Algorithm == "none" {
		return "eyJhbGciOiJub25lIn0." + base64.RawURLEncoding.EncodeToString(payload) + "."
	}
	signer, err := jose.NewSigner(jose.SigningKey{Algorithm: jose.SignatureAlgorithm(m.signer.Algorithm), Key: m.signer}, nil)
	if err != nil {
		panic(err)
	}
	signed, err := signer.Sign(payload)
	if err != nil {
		panic(err)
	}
	token, _ := signed.CompactSerialize()
	return token
}

func (m *mock) exchange(s *Source) (upstream.User, error) {
	return s.Exchange(m.t.Context(), m.flow, url.Values{"code": {code}})
}

func (m *mock) signIn() (*Source, upstream.User) {
	m.t.Helper()
	s := New(m.settings)
	user, err := m.exchange(s)
	if err != nil {
		m.t.Fatal(err)
	}
	return s, user
}

func wantRefusal(t *testing.T, err error, words string) { t.Helper(); wantError(t, err, true, words) }
func wantOutage(t *testing.T, err error, words string)  { t.Helper(); wantError(t, err, false, words) }

func wantError(t *testing.T, err error, refusal bool, words string) {
	t.Helper()
	if err == nil || errors.Is(err, upstream.ErrRefused) != refusal || !strings.Contains(err.Error(), words) {
		t.Fatalf("got %v; want an error about %q, refusal: %t", err, words, refusal)
	}
	for _, secret := range []string{"hush", code, "refresh-0", "access-0", "eyJ"} {
		if strings.Contains(err.Error(), secret) {
			t.Errorf("the error holds a secret: %v", err)
		}
	}
}

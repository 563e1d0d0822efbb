package oidc

import (
	"context"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"golang.org/x/oauth2"

	"github.com/sealgate/sealgate/internal/upstream/oauthclient"
)

const wellKnown = "/.well-known/openid-configuration"

func (m *mock) authQuery() url.Values {
	m.t.Helper()
	target, err := New(m.settings).AuthURL(m.t.Context(), m.flow)
	query, isAuth := strings.CutPrefix(target, m.URL+"/auth?")
	if err != nil || !isAuth {
		m.t.Fatal(target, err)
	}
	values, _ := url.ParseQuery(query)
	return values
}

func TestAuthURL(t *testing.T) {
	m := start(t)
	want := func(fields map[string]string) {
		t.Helper()
		query := m.authQuery()
		for name, value := range fields {
			if got := query.Get(name); got != value {
				t.Errorf("%s is %q, want %q", name, got, value)
			}
		}
	}
	want(map[string]string{
		"response_type": "code", "client_id": "sealgate", "redirect_uri": m.flow.RedirectURL, "state": "state", "nonce": "nonce",
		"code_challenge_method": "S256", "code_challenge": oauth2.S256ChallengeFromVerifier("verifier"),
		"scope": "openid profile email", "prompt": "", "max_age": "",
	})
	m.document["scopes_supported"] = []string{"offline_access", "admin", "groups"}
	want(map[string]string{"scope": "openid profile email groups offline_access"})
	m.settings.Scopes, m.settings.AuthParameters, m.flow.Fresh = []string{"roles", "openid"}, map[string]string{"prompt": "consent"}, true
	want(map[string]string{"scope": "openid roles", "prompt": "consent login", "max_age": "0"})
	m.settings.SkipReauthentication = true
	want(map[string]string{"prompt": "consent", "max_age": ""})
	m.signIn()
}

// forgeries spoil any kind of token. Each is keyed by what its error says.
var forgeries = map[string]func(*mock){
	"audience":           func(m *mock) { m.token["aud"] = "another" },
	"different provider": func(m *mock) { m.token["iss"] = m.URL + "/another" },
	"signature":          func(m *mock) { m.signer = newKey(m.t, "one") },
	"none":               func(m *mock) { m.signer.Algorithm = "none" },
	"HS256":              func(m *mock) { m.signer = jose.JSONWebKey{Key: make([]byte, 32), KeyID: "one", Algorithm: "HS256"} },
	"ES256":              func(m *mock) { m.document["id_token_signing_alg_values_supported"] = []string{"RS256"} },
}

func TestForgedIDTokensAreRefused(t *testing.T) {
	for words, spoil := range forgeries {
		t.Run(words, func(t *testing.T) {
			m := start(t)
			spoil(m)
			_, err := m.exchange(New(m.settings))
			wantRefusal(t, err, words)
		})
	}
}

func TestSignInsThatAreRefused(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(*mock)
		words string
	}{
		"wrong nonce":         {func(m *mock) { m.token["nonce"] = "another" }, "nonce"},
		"no nonce":            {func(m *mock) { m.token["nonce"], m.flow.Nonce = nil, "" }, "nonce"},
		"wrong verifier":      {func(m *mock) { m.flow.Verifier = "another" }, "invalid_grant"},
		"another's token":     {func(m *mock) { m.token["azp"] = "another" }, "azp"},
		"a shared token":      {func(m *mock) { m.token["aud"] = []string{"sealgate", "another"} }, "azp"},
		"no subject":          {func(m *mock) { m.token["sub"] = nil }, "subject"},
		"another's userinfo":  {func(m *mock) { m.info["sub"] = "u2" }, "another subject"},
		"fresh without proof": {func(m *mock) { m.flow.Fresh = true }, "no auth_time"},
		"not fresh":           {func(m *mock) { m.flow.Fresh, m.token["auth_time"] = true, time.Now().Unix()-300 }, "too early"},
	} {
		t.Run(name, func(t *testing.T) {
			m := start(t)
			c.spoil(m)
			_, err := m.exchange(New(m.settings))
			wantRefusal(t, err, c.words)
		})
	}
}

func TestVariantsThatAreAccepted(t *testing.T) {
	m := start(t)
	m.flow.Fresh = true
	m.document = object{"token_endpoint_auth_methods_supported": []string{"client_secret_post"}, "userinfo_endpoint": nil}
	m.token = object{"auth_time": time.Now().Unix(), "aud": []string{"project", "sealgate"}, "azp": "sealgate", "sid": "s1"}
	if _, user := m.signIn(); user.Subject != "u1" || user.Session != "s1" {
		t.Errorf("got subject %q in session %q", user.Subject, user.Session)
	}
}

func TestCallbackParameters(t *testing.T) {
	m := start(t)
	exchange := func(query url.Values) error {
		_, err := New(m.settings).Exchange(t.Context(), m.flow, query)
		return err
	}
	wantRefusal(t, exchange(url.Values{"code": {code}, "iss": {"https://another.test"}}), "another.test")
	wantRefusal(t, exchange(url.Values{}), "without a code")
	m.document["authorization_response_iss_parameter_supported"] = true
	wantRefusal(t, exchange(url.Values{"code": {code}}), "issuer")
	wantRefusal(t, exchange(url.Values{"error": {"access_denied"}, "error_description": {"a\nb"}}), `a\nb`)
	wantOutage(t, exchange(url.Values{"error": {"invalid_scope"}}), "set scopes")
	if err := exchange(url.Values{"code": {code}, "iss": {m.URL}}); err != nil {
		t.Error(err)
	}
}

func TestWrongSettingsAreNamed(t *testing.T) {
	if err := New(start(t).settings).Probe(t.Context()); err != nil {
		t.Fatal(err)
	}
	for words, spoil := range map[string]func(*mock){
		"issuer must match": func(m *mock) { m.settings.Issuer += "/" },
		"/typo":             func(m *mock) { m.settings.Issuer += "/typo" },
		"client secret":     func(m *mock) { m.settings.ClientSecret = []byte("hush") },
		"caSecretRef":       func(m *mock) { m.settings.CA = nil },
		"token_endpoint":    func(m *mock) { m.document["token_endpoint"] = strings.Replace(m.URL, "https", "http", 1) },
		"provider's keys":   func(m *mock) { m.instead["/keys"] = reply(503, nil) },
		"larger than":       func(m *mock) { m.instead[wellKnown] = reply(200, strings.Repeat("x", oauthclient.MaxReplySize)) },
		"307": func(m *mock) {
			m.instead["/token"] = http.RedirectHandler("/elsewhere", http.StatusTemporaryRedirect).ServeHTTP
		},
	} {
		t.Run(words, func(t *testing.T) {
			m := start(t)
			spoil(m)
			wantOutage(t, New(m.settings).Probe(t.Context()), words)
			_, err := m.exchange(New(m.settings))
			wantOutage(t, err, words)
		})
	}
}

func TestDiscoveryRecoversAndFollowsKeys(t *testing.T) {
	m := start(t)
	s := New(m.settings)
	signIn := func() {
		t.Helper()
		if _, err := m.exchange(s); err != nil {
			t.Fatal(err)
		}
	}
	m.instead[wellKnown] = reply(503, nil)
	_, err := s.AuthURL(t.Context(), m.flow)
	wantOutage(t, err, "503")
	clear(m.instead)
	signIn()

	m.published = newKey(t, "two")
	m.signer = m.published
	signIn()

	m.token["exp"], m.published = time.Now().Add(time.Hour).Unix(), newKey(t, "three")
	s.now = func() time.Time { return time.Now().Add(rediscoverAfter) }
	m.instead[wellKnown] = reply(503, nil)
	signIn()
	clear(m.instead)
	_, err = m.exchange(s)
	wantRefusal(t, err, "signature")
}

func TestASilentProviderIsGivenUpOn(t *testing.T) {
	m := start(t)
	m.instead[wellKnown] = func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }
	s := New(m.settings)
	if s.http.Timeout <= 0 {
		t.Fatal("requests have no time limit")
	}
	s.http.Timeout = 50 * time.Millisecond
	_, err := s.AuthURL(context.Background(), m.flow)
	// net/http words a timeout in several ways.
	wantOutage(t, err, "discovering issuer")
}

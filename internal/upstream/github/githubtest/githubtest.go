// Package githubtest is a mock of GitHub Enterprise Server with one account, for tests.
package githubtest

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"testing"

	"golang.org/x/oauth2"
)

// The OAuth app's registration.
const (
	ClientID     = "the-app"
	ClientSecret = "hush-hush"
)

// Email is one of the account's addresses.
type Email struct {
	Address  string `json:"email"`
	Primary  bool   `json:"primary"`
	Verified bool   `json:"verified"`
}

// State is what the mock answers from.
type State struct {
	ID            int64
	Login         string
	Emails        []Email
	Organizations []string
	// Teams are written organisation/slug.
	Teams []string
	// Expiring makes tokens fall due at once, and come with a single-use refresh token.
	Expiring bool
	// Revoked makes the account's tokens worthless.
	Revoked bool
	// Instead answers for a request URI that starts with a key.
	Instead map[string]http.HandlerFunc
}

// Server approves every authorization request at once.
type Server struct {
	URL string

	mu         sync.Mutex
	state      State
	challenges map[string]string
	// valid holds access tokens, and refresh tokens that are not yet spent.
	valid map[string]bool
}

type object = map[string]any

// Start serves on loopback until the test ends.
func Start(t testing.TB, state State) *Server {
	s := &Server{state: state, challenges: map[string]string{}, valid: map[string]bool{}}
	server := httptest.NewServer(s)
	t.Cleanup(server.Close)
	s.URL = server.URL
	return s
}

// Change edits the state.
func (s *Server) Change(edit func(*State)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	edit(&s.state)
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for prefix, handler := range s.state.Instead {
		if strings.HasPrefix(r.RequestURI, prefix) {
			handler(w, r)
			return
		}
	}
	r.Body = http.MaxBytesReader(w, r.Body, 1<<16)
	w.Header().Set("Content-Type", "application/json")
	switch path := r.URL.Path; {
	case path == "/login/oauth/authorize":
		code := "gh_" + rand.Text()
		s.challenges[code] = r.FormValue("code_challenge")
		w.Header().Set("Location", r.FormValue("redirect_uri")+"?"+url.Values{"code": {code}, "state": {r.FormValue("state")}}.Encode())
		w.WriteHeader(http.StatusFound)
	case path == "/login/oauth/access_token":
		// GitHub reports errors here with status 200.
		_ = json.NewEncoder(w).Encode(s.tokens(r))
	case s.state.Revoked || !s.valid[strings.TrimPrefix(r.Header.Get("Authorization"), "Bearer ")]:
		http.Error(w, `{"message":"Bad credentials"}`, http.StatusUnauthorized)
	case path == "/api/v3/user":
		_ = json.NewEncoder(w).Encode(object{"id": s.state.ID, "login": s.state.Login, "email": "public@example.com"})
	case path == "/api/v3/user/emails":
		page(w, r, s.state.Emails, func(email Email) any { return email })
	case path == "/api/v3/user/orgs":
		page(w, r, s.state.Organizations, func(name string) any { return object{"login": name} })
	case path == "/api/v3/user/teams":
		page(w, r, s.state.Teams, func(name string) any {
			organization, slug, _ := strings.Cut(name, "/")
			return object{"slug": slug, "organization": object{"login": organization}}
		})
	default:
		http.NotFound(w, r)
	}
}

func (s *Server) tokens(r *http.Request) object {
	code, refresh := r.FormValue("code"), r.FormValue("refresh_token")
	switch {
	case r.FormValue("client_id") != ClientID || r.FormValue("client_secret") != ClientSecret:
		return object{"error": "incorrect_client_credentials"}
	case refresh != "" && !s.valid[refresh]:
		return object{"error": "bad_refresh_token"}
	case refresh == "" && s.challenges[code] != oauth2.S256ChallengeFromVerifier(r.FormValue("code_verifier")):
		return object{"error": "bad_verification_code"}
	}
	delete(s.challenges, code)
	delete(s.valid, refresh)
	issue := func() string {
		token := "gh_" + rand.Text()
		s.valid[token] = true
		return token
	}
	reply := object{"access_token": issue(), "token_type": "bearer"}
	if s.state.Expiring {
		reply["refresh_token"], reply["expires_in"] = issue(), 1
	}
	return reply
}

func page[T any](w http.ResponseWriter, r *http.Request, all []T, show func(T) any) {
	size, _ := strconv.Atoi(r.FormValue("per_page"))
	number, _ := strconv.Atoi(r.FormValue("page"))
	size, number = min(max(size, 30), 100), max(number, 1)
	if number*size < len(all) {
		w.Header().Set("Link", fmt.Sprintf(`<http://%s%s?per_page=%d&page=%d>; rel="next"`, r.Host, r.URL.Path, size, number+1))
	}
	shown := []any{}
	for _, item := range all[min((number-1)*size, len(all)):min(number*size, len(all))] {
		shown = append(shown, show(item))
	}
	_ = json.NewEncoder(w).Encode(shown)
}

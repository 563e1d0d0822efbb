package github_test

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/upstream"
	"github.com/sealgate/sealgate/internal/upstream/github"
	"github.com/sealgate/sealgate/internal/upstream/github/githubtest"
)

type state = githubtest.State

type site struct {
	*githubtest.Server
	t        *testing.T
	settings *compiled.GitHub
	verifier string
}

func start(t *testing.T) *site {
	server := githubtest.Start(t, state{
		ID: 42, Login: "Alice", Organizations: []string{"other", "Acme"}, Teams: []string{"Acme/ops", "other/admins"},
		Emails: []githubtest.Email{{Address: "old@example.com", Verified: true}, {Address: "alice@example.com", Primary: true, Verified: true}},
	})
	return &site{Server: server, t: t, verifier: "verifier", settings: &compiled.GitHub{
		URL: server.URL, APIURL: server.URL + "/api/v3", ClientID: githubtest.ClientID, ClientSecret: []byte(githubtest.ClientSecret),
		Organizations: []string{"acme"},
	}}
}

func (s *site) exchange() (upstream.User, error) {
	source, flow := github.New(s.settings), upstream.Flow{RedirectURL: "https://login.test/callback", State: "state", Verifier: "verifier"}
	target, _ := source.AuthURL(s.t.Context(), flow)
	approval := httptest.NewRecorder()
	s.ServeHTTP(approval, httptest.NewRequest(http.MethodGet, target, nil))
	callback, _ := url.Parse(approval.Header().Get("Location"))
	flow.Verifier = s.verifier
	return source.Exchange(s.t.Context(), flow, callback.Query())
}

func (s *site) signIn() upstream.User {
	s.t.Helper()
	user, err := s.exchange()
	if err != nil {
		s.t.Fatal(err)
	}
	return user
}

func (s *site) recheck(last upstream.User) (upstream.User, error) {
	return github.New(s.settings).Recheck(s.t.Context(), last)
}

func answer(path string, status int, body string, header ...string) func(*state) {
	return func(s *state) {
		s.Instead = map[string]http.HandlerFunc{"/api/v3" + path: func(w http.ResponseWriter, _ *http.Request) {
			for pair := range slices.Chunk(header, 2) {
				w.Header().Set(pair[0], pair[1])
			}
			w.WriteHeader(status)
			_, _ = io.WriteString(w, body)
		}}
	}
}

func wantError(t *testing.T, err error, refusal bool, words string) {
	t.Helper()
	if err == nil || errors.Is(err, upstream.ErrRefused) != refusal || !strings.Contains(err.Error(), words) {
		t.Fatalf("got %v; want an error about %q, refusal: %t", err, words, refusal)
	}
	if strings.Contains(err.Error(), "hush") || strings.Contains(err.Error(), "gh_") {
		t.Errorf("the error holds a secret: %v", err)
	}
}

func TestWhoTheUserIs(t *testing.T) {
	s := start(t)
	want := func(want string) {
		t.Helper()
		user := s.signIn()
		if got := fmt.Sprintf("%s %s <%s> %v", user.Subject, user.Name, user.Email, user.Groups); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	want("42 Alice <alice@example.com> [acme acme:ops]")
	s.settings.Organizations, s.settings.AllowEveryone = nil, true
	s.Change(func(s *state) { s.Emails[1].Verified = false })
	want("42 Alice <> [acme acme:ops other other:admins]")
	s.Change(func(s *state) { s.Organizations, s.Teams = nil, nil })
	want("42 Alice <> []")
}

func TestWhoIsRefused(t *testing.T) {
	s := start(t)
	for _, organizations := range [][]string{{"acm"}, nil} {
		s.settings.Organizations = organizations
		_, err := s.exchange()
		wantError(t, err, true, "none of the organizations")
	}
	s.verifier = "another"
	_, err := s.exchange()
	wantError(t, err, true, "bad_verification_code")
}

func TestEveryPageIsReadOrNone(t *testing.T) {
	s := start(t)
	s.Change(func(s *state) {
		for i := range 299 {
			s.Organizations = slices.Insert(s.Organizations, 0, fmt.Sprint("org", i))
			s.Teams = append(s.Teams, fmt.Sprint("acme/team", i))
		}
	})
	user := s.signIn()
	if len(user.Groups) != 301 {
		t.Errorf("got %d groups, want 301", len(user.Groups))
	}
	s.Change(answer("/user/teams?per_page=100&page=3", 502, ""))
	_, err := s.recheck(user)
	wantError(t, err, false, "502")
}

func TestOnlyADefiniteNoIsARefusal(t *testing.T) {
	for name, c := range map[string]struct {
		change  func(*state)
		refusal bool
		words   string
	}{
		"revoked":         {func(s *state) { s.Revoked = true }, true, "no longer accepts"},
		"left":            {func(s *state) { s.Organizations = []string{"other"} }, true, "none of the organizations"},
		"another account": {func(s *state) { s.ID++ }, true, "another account"},
		"suspended":       {answer("/user", 403, "Sorry. Your account was suspended."), true, "suspended"},
		"scope withdrawn": {answer("/user/teams", 404, "", "X-Accepted-OAuth-Scopes", "admin:org, read:org", "X-OAuth-Scopes", "user:email"), true, "scope"},
		"primary limit":   {answer("/user/orgs", 403, "", "X-RateLimit-Remaining", "0"), false, "rate limit"},
		"secondary limit": {answer("/user/orgs", 403, "You have exceeded a secondary rate limit"), false, "rate limit"},
		"429":             {answer("/user", 429, ""), false, "rate limit"},
		"another 403":     {answer("/user/orgs", 403, "", "X-Accepted-OAuth-Scopes", "admin:org, read:org", "X-OAuth-Scopes", "read:org, user:email"), false, "403"},
		"not GitHub":      {answer("/user", 200, "{}"), false, "names no account"},
		"endless":         {answer("/user/orgs", 200, "[]", "Link", `</more>; rel="next"`), false, "pages"},
	} {
		t.Run(name, func(t *testing.T) {
			s := start(t)
			user := s.signIn()
			s.Change(c.change)
			_, err := s.recheck(user)
			wantError(t, err, c.refusal, c.words)
		})
	}
}

func TestATokenGoesOnlyToTheSiteThatIssuedIt(t *testing.T) {
	_, err := start(t).recheck(start(t).signIn())
	wantError(t, err, true, "has changed")
}

func TestExpiringTokensAreRefreshed(t *testing.T) {
	s := start(t)
	s.Change(func(s *state) { s.Expiring = true })
	user := s.signIn()
	s.Change(answer("/user", 500, ""))
	failed, err := s.recheck(user)
	wantError(t, err, false, "500")

	s.Change(func(s *state) { s.Instead, s.Login = nil, "alicia" })
	_, err = s.recheck(user)
	wantError(t, err, true, "bad_refresh_token")
	user.Grant = failed.Grant
	if user, err = s.recheck(user); err != nil || user.Name != "alicia" {
		t.Errorf("got %q, %v", user.Name, err)
	}
}

func TestProbe(t *testing.T) {
	s := start(t)
	if err := github.New(s.settings).Probe(t.Context()); err != nil {
		t.Error(err)
	}
	s.settings.ClientSecret = []byte("hush")
	wantError(t, github.New(s.settings).Probe(t.Context()), false, "client secret")
	_, err := s.exchange()
	wantError(t, err, false, "client secret")
}

//go:build e2e

package sources_test

import (
	"fmt"
	"net/http"
	"sync/atomic"
	"testing"

	"github.com/sealgate/sealgate/internal/upstream/github/githubtest"
	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/process"
	"github.com/sealgate/sealgate/test/internal/stack"
)

func TestGitHubAdmitsAnOrganizationsMembers(t *testing.T) {
	t.Parallel()
	type state = githubtest.State
	hub := githubtest.Start(t, state{ID: 42, Login: "alice", Organizations: []string{"other"}, Teams: []string{"acme/ops"}})
	s := stack.Start(t, stack.Options{
		Realm:     often,
		Sources:   fmt.Sprintf("{name: hub, github: {url: %q, clientID: %s, clientSecretRef: {name: hub, key: secret}, organizations: [Acme]}}", hub.URL, githubtest.ClientID),
		Manifests: manifests(stack.Secret("hub", "secret", githubtest.ClientSecret)),
	})
	v := visitor{browser.New(t, s.Certificate.Roots, process.Port(s.Proxy.Addr), process.Port(hub.URL)), t, s}
	v.wantShutOut(v.choose("hub"), "cancelled or refused")

	hub.Change(func(s *state) { s.Organizations = []string{"acme"} })
	v.wantApp(v.choose("hub"), "alice")
	v.await("/admin", http.StatusOK)

	var limited atomic.Int64
	hub.Change(func(s *state) {
		s.Instead = map[string]http.HandlerFunc{"/api/": func(w http.ResponseWriter, _ *http.Request) {
			limited.Add(1)
			http.Error(w, "API rate limit exceeded", http.StatusForbidden)
		}}
	})
	awaitCount(t, "revalidation meets the rate limit", 2, func() int { return int(limited.Load()) })
	v.wantApp(v.Open(s.URL(wiki, "/admin")), "alice")

	hub.Change(func(s *state) { s.Instead, s.Teams = nil, nil })
	v.await("/admin", http.StatusForbidden)
	hub.Change(func(s *state) { s.Organizations = nil })
	v.awaitSignedOut()
}

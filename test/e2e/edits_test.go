//go:build e2e

package e2e_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

// consolePolicy opens /open, or a path below it, to everyone, and the rest to ops.
func consolePolicy(below string) stack.Manifest {
	return stack.Policy("console", fmt.Sprintf(
		"hosts: [%s], rules: [{paths: [{prefix: /open%s}], public: true}, {allow: {groups: [ops]}}]", console, below))
}

// keepFetching sends requests, each of which must pass, until the test ends.
func (v visitor) keepFetching(target string) {
	var clients sync.WaitGroup
	for range 4 {
		clients.Go(func() {
			for ; v.t.Context().Err() == nil; time.Sleep(20 * time.Millisecond) {
				if page, err := v.Try(browser.Fetch(target)); err != nil || page.Status != http.StatusOK {
					v.t.Errorf("a request failed: %v %v", err, page)
					return
				}
			}
		})
	}
	v.t.Cleanup(clients.Wait)
}

// editUnderLoad makes a good edit, then one that would open everything if it
// were not broken. awaitReport waits until the second has been seen and refused.
func editUnderLoad(t *testing.T, s *stack.Stack, awaitReport func()) {
	member, stranger := newVisitor(t, s), newVisitor(t, s)
	member.wantApp(member.signIn(s.URL(console, "/"), stack.SignInForm("alice", "private")), "alice")
	member.keepFetching(s.URL(console, "/"))
	stranger.wantApp(stranger.fetch(s.URL(console, "/open/old")), "-")

	s.Apply(t, consolePolicy("/new"))
	stranger.awaitStatus(s.URL(console, "/open/old"), http.StatusUnauthorized)

	s.Apply(t, stack.Policy("console", "hosts: ["+console+"], rules: [{public: true}], app: {url: 'https://elsewhere.test/'}"))
	awaitReport()
	stranger.wantKeptOut(stranger.fetch(s.URL(console, "/")), http.StatusUnauthorized)
	stranger.wantApp(stranger.fetch(s.URL(console, "/open/new")), "-")

	s.Apply(t, consolePolicy(""))
	stranger.awaitStatus(s.URL(console, "/open/old"), http.StatusOK)
}

func TestEditsInAClusterFailNoRequestAndABrokenOneShowsInStatus(t *testing.T) {
	t.Parallel()
	s := cluster.Get(t)
	editUnderLoad(t, s, func() {
		const policy, namespace = "authpolicy/console", "--namespace=apps"
		s.Kubectl(t, "wait", policy, namespace, "--for=condition=Ready=False", "--timeout="+wait.Patience.String())
		message := s.Kubectl(t, "get", policy, namespace, "--output=jsonpath={.status.conditions[0].message}")
		if !strings.Contains(message, "spec.app.url") || !strings.Contains(message, "last good version") {
			t.Errorf("the status says %q", message)
		}
	})
}

func TestEditsToFilesFailNoRequestAndABrokenOneIsReported(t *testing.T) {
	s := onOwn(t, "", stack.Domain("corp.test", ""), consolePolicy(""))
	editUnderLoad(t, s, func() {
		s.AwaitMetric(t, "sealgate_config_problems", 1)
		s.AwaitLog(t, "spec.app.url")
	})
}

func TestAnEmailAddressWithTwoDomainsIsRefused(t *testing.T) {
	s := onOwn(t, "")
	s.Apply(t, stack.Users(stack.User{Username: "dave", Email: "dave@elsewhere.test@example.com"}))
	s.AwaitLog(t, "must be one plain address")
	v := newVisitor(t, s)
	v.wantKeptOut(v.signIn(s.URL(shop, "/staff"), stack.SignInForm("dave", "private")), http.StatusUnauthorized)
}

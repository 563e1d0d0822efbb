//go:build e2e

package e2e_test

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/test/internal/chromium"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/stack"
)

// kubectl applies the manifests, the operator compiles them, the server reads
// the Secrets, and Chromium, which blocks third-party cookies, does the rest.
func TestOneSignInLastsAcrossDomainsAndRotationsUntilIdleOrSignedOut(t *testing.T) {
	// Not parallel until the break: other tests' browsers could hold this one up until it counts as idle.
	s := cluster.Get(t)
	shopURL, wikiURL := s.URL(shop, "/orders?page=2"), s.URL(wiki, "/notes")
	shopTab := s.Chromium(t)
	wikiTab := shopTab.NewTab()

	t.Log("Signing in on one domain opens the other.")
	shopTab.Open(shopURL)
	fillIn(t, shopTab, "alice", "public")
	shopTab.WantApp(shopURL, "alice")
	wikiTab.Open(wikiURL)
	wikiTab.WantApp(wikiURL, "alice")

	t.Log("Work goes on, with no redirect, until every key of the start has gone.")
	keys := map[string]bool{}
	for start := time.Now(); time.Since(start) < idleLimit+rotation || len(keys) < 4; time.Sleep(rotation / 4) {
		for tab, target := range map[*chromium.Tab]string{shopTab: shopURL, wikiTab: wikiURL} {
			before := len(tab.Visited())
			tab.Open(target)
			tab.WantApp(target, "alice")
			if visited := tab.Visited()[before:]; len(visited) > 1 {
				t.Fatalf("after %v, work was interrupted by %q", time.Since(start), visited)
			}
		}
		keys[keyID(t, shopTab)] = true
		if time.Since(start) > 5*idleLimit {
			t.Fatalf("the cookie was only ever sealed under %v", keys)
		}
	}

	t.Log("After a break, both domains ask again.")
	idle := time.After(idleLimit + time.Second)
	t.Parallel()
	<-idle
	wikiTab.Open(wikiURL)
	wantFormIn(t, wikiTab)
	shopTab.Open(shopURL)
	wantFormIn(t, shopTab)
	if text := shopTab.Text("main"); !strings.Contains(text, "away for a while") {
		t.Errorf("the form does not say why it asks:\n%s", text)
	}
	// Private, so that what follows cannot be put down to idling.
	fillIn(t, shopTab, "alice", "private")
	shopTab.WantApp(shopURL, "alice")
	wikiTab.Open(wikiURL)
	wikiTab.WantApp(wikiURL, "alice")

	t.Log("Signing out on one domain signs out of both.")
	wikiTab.Open(s.URL(wiki, "/.sealgate/logout"))
	wikiTab.Follow("button[type=submit]")
	expect.Equal(t, "the heading", wikiTab.Text("h1"), "You are signed out")
	for tab, target := range map[*chromium.Tab]string{shopTab: shopURL, wikiTab: wikiURL} {
		tab.Open(target)
		wantFormIn(t, tab)
		if problems := tab.Problems(); len(problems) > 0 {
			t.Errorf("Chromium reported %q", problems)
		}
	}
}

func keyID(t *testing.T, tab *chromium.Tab) string {
	t.Helper()
	var info struct{ KeyID string }
	body := chromium.Eval[string](tab, `fetch("/.sealgate/userinfo").then(r => r.text())`)
	if err := json.Unmarshal([]byte(body), &info); err != nil || info.KeyID == "" {
		t.Fatalf("userinfo gave %s (%v)", body, err)
	}
	return info.KeyID
}

// fillIn submits the sign-in form, which the tab must be showing.
func fillIn(t *testing.T, tab *chromium.Tab, user, computer string) {
	t.Helper()
	wantFormIn(t, tab)
	tab.Type("#username", user)
	tab.Type("#password", stack.Password)
	tab.Click("input[value=" + computer + "]")
	if status := tab.Follow("button[type=submit]"); status != http.StatusOK {
		t.Fatalf("signing in ended with status %d", status)
	}
}

func wantFormIn(t *testing.T, tab *chromium.Tab) {
	t.Helper()
	if !strings.HasPrefix(tab.URL(), "https://"+portal+":") || !tab.Has("#password") {
		t.Fatal("want the sign-in form")
	}
}

//go:build e2e

package chromium

import (
	"strings"
)

// Want waits for an element, and stops the test unless it shows the text.
func (tab *Tab) Want(selector, text string) {
	tab.t.Helper()
	tab.Await(selector)
	if got := tab.Text(selector); !strings.Contains(got, text) {
		tab.t.Fatalf("%s reads %q, want %q", selector, got, text)
	}
}

// WantApp waits for the page of package app, which must be at the URL and name the user.
func (tab *Tab) WantApp(url, user string) {
	tab.t.Helper()
	tab.Await("#user")
	if gotURL, gotUser := tab.URL(), tab.Text("#user"); gotURL != url || gotUser != user {
		tab.t.Fatalf("arrived at %s as %q, want %s as %q", gotURL, gotUser, url, user)
	}
}

// Strict fails the test, when it ends, if the tab has had any Problems.
func (tab *Tab) Strict() *Tab {
	tab.t.Cleanup(func() {
		if problems := tab.Problems(); len(problems) > 0 {
			tab.t.Errorf("script errors or policy violations: %q", problems)
		}
	})
	return tab
}

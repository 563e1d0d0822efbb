//go:build e2e

package expect

import (
	"slices"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/app"
	"github.com/sealgate/sealgate/test/internal/browser"
)

// Says reports each text that the page does not show.
func Says(t testing.TB, page *browser.Page, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(page.Text(), text) {
			t.Errorf("the page does not say %q: %v", text, page)
		}
	}
}

// Reached returns the one request that the app got on the way to a page, which
// must name the user once. The user "-" is nobody.
func Reached(t testing.TB, a *app.App, page *browser.Page, user string) app.Request {
	t.Helper()
	received := a.Tagged(page.Tag)
	if len(received) != 1 {
		t.Fatalf("the app got %d requests, want 1: %v", len(received), page)
	}
	if got := received[0].Header.Values("X-Auth-User"); !slices.Equal(got, []string{user}) {
		t.Fatalf("the app saw the user as %q, want %q: %v", got, user, page)
	}
	return received[0]
}

// KeptOut reports a request that the app got on the way to a page.
func KeptOut(t testing.TB, a *app.App, page *browser.Page) {
	t.Helper()
	if received := a.Tagged(page.Tag); len(received) > 0 {
		t.Errorf("the app got %s %s: %v", received[0].Method, received[0].URI, page)
	}
}

//go:build e2e

package proxies_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/internal/surface"
	"github.com/sealgate/sealgate/test/internal/app"
	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/stack"
)

// forged is the value of headers that must never reach the app.
const forged = "forged"

// wantApp returns the request as the app got it. The user "-" is nobody.
func wantApp(t *testing.T, s *stack.Stack, page *browser.Page, user string) app.Request {
	t.Helper()
	received := s.App.Tagged(page.Tag)
	if len(received) != 1 {
		t.Fatalf("the app got %d requests, want 1: %v", len(received), page)
	}
	header := received[0].Header
	wantEqual(t, "the user", header.Get(surface.HeaderUser), user)
	for _, name := range surface.IdentityHeaders() {
		wantEqual(t, "copies of "+name, len(header.Values(name)), 1)
	}
	if all := fmt.Sprint(header); strings.Contains(all, forged) || strings.Contains(all, hostCookie) || strings.Contains(all, "{http.") {
		t.Errorf("the app got %s", all)
	}
	return received[0]
}

func wantKeptOut(t *testing.T, s *stack.Stack, page *browser.Page) {
	t.Helper()
	if received := s.App.Tagged(page.Tag); len(received) > 0 {
		t.Errorf("the app got %s %s: %v", received[0].Method, received[0].URI, page)
	}
}

func wantText(t *testing.T, page *browser.Page, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(page.Text(), text) {
			t.Errorf("the page does not say %q: %v", text, page)
		}
	}
}

func wantEqual[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %#v, want %#v", what, got, want)
	}
}

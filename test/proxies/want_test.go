//go:build e2e

package proxies_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/internal/surface"
	"github.com/sealgate/sealgate/test/internal/app"
	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/stack"
)

// forged is the value of headers that must never reach the app.
const forged = "forged"

// wantApp also requires each identity header once, and nothing that the proxy should have removed.
func wantApp(t *testing.T, s *stack.Stack, page *browser.Page, user string) app.Request {
	t.Helper()
	received := expect.Reached(t, s.App, page, user)
	header := received.Header
	for _, name := range surface.IdentityHeaders() {
		expect.Equal(t, "copies of "+name, len(header.Values(name)), 1)
	}
	if all := fmt.Sprint(header); strings.Contains(all, forged) || strings.Contains(all, hostCookie) || strings.Contains(all, "{http.") {
		t.Errorf("the app got %s", all)
	}
	return received
}

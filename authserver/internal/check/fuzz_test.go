package check

import (
	"context"
	"net/url"
	"path"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/authserver/internal/weburl"
	"github.com/sealgate/sealgate/internal/module"
)

// FuzzOriginalURL sends a stranger's request, and has net/url and path stand
// for the app: whatever passes must be public as they read it.
func FuzzOriginalURL(f *testing.F) {
	config := snapshottest.New(f, epoch, snapshottest.Base, exampleCom, shop).Current()
	revocations := revocation.NewFeed(func(context.Context, int64) ([]revocation.Entry, error) { return nil, nil })
	if err := revocations.CatchUp(f.Context(), epoch); err != nil {
		f.Fatal(err)
	}
	for _, rest := range []string{
		"/pub/a%2Fb?c", ".:8443/pub", "/admin", "/pub/../admin", "/pub/%2e%2e/admin", "/pub/..;/admin", "//pub/admin", "/public", ":1@evil.test/pub", "?/pub", "/pub#/../admin",
	} {
		f.Add("https://"+shopHost+rest, "a=b")
	}
	f.Fuzz(func(t *testing.T, original, cookies string) {
		request := Request{Policy: "shop/web", Method: "GET"}
		request.Authority, request.URI, _ = weburl.Split(original)
		request.AddHeader("Cookie", cookies)
		decision := Decide(config, revocations, module.Memory{}, &request, epoch)
		if decision.Session != nil {
			t.Fatal("a stranger is signed in")
		}
		switch decision.Reason.Outcome() {
		case reason.Allow:
			withoutQuery, _, _ := strings.Cut(original, "?")
			read, err := url.Parse(withoutQuery)
			if err != nil || strings.TrimSuffix(strings.ToLower(read.Hostname()), ".") != shopHost || !strings.HasPrefix(path.Clean(read.Path)+"/", "/pub/") {
				t.Errorf("it passed, and an app reads %v: %v", read, err)
			}
		case reason.SignIn:
			location := decision.URL.SignInURL()
			if to, err := url.Parse(location); err != nil || to.Hostname() != shopHost || len(location) > weburl.MaxReturnLength+100 {
				t.Errorf("the browser is sent to %q: %v", location, err)
			}
		case reason.Challenge, reason.Deny:
		}
	})
}

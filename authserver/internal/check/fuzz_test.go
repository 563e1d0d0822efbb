package check

import (
	"bufio"
	"context"
	"net/url"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/valyala/fasthttp"

	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/authserver/internal/weburl"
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
		decision := Decide(config, &Memory{Revocations: revocations}, &request, epoch)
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

// FuzzHeaderLines holds the check's reading of a header block to fasthttp's.
func FuzzHeaderLines(f *testing.F) {
	for _, block := range []string{"A: b", "A:\r\nB:\t c \t", "A: b\nC: d:e", "A: b\r\n c: d", "A b: c", "A: b\n\nC: d", "A: \xff"} {
		f.Add(block)
	}
	f.Fuzz(func(t *testing.T, block string) {
		var header fasthttp.RequestHeader
		header.DisableNormalizing()
		if header.Read(bufio.NewReader(strings.NewReader("GET / HTTP/1.1\r\nHost: a\r\n"+block+"\r\n\r\n"))) != nil {
			return
		}
		var got, want [][2]string
		for name, value := range (httpHeader{&header}).lines() {
			if name == foldedLine {
				return
			}
			got = append(got, [2]string{strings.Clone(name), strings.Clone(value)})
		}
		for name, value := range header.AllInOrder() {
			want = append(want, [2]string{string(name), string(value)})
		}
		if !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}

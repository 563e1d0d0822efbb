package weburl

import (
	"net/url"
	"regexp"
	"strings"
	"testing"
)

func FuzzParseReturn(f *testing.F) {
	for _, raw := range []string{
		"/a b?c=%2F#d", "HTTP://Wiki.example.com.:0443", "//evil.test", `/\evil.test`, "https://a@evil.test/", `https://evil.test\.example.com/`,
		"/\r\nSet-Cookie: a=b", "/?" + strings.Repeat("%", MaxReturnLength/3),
	} {
		f.Add(raw)
	}
	// A browser ends the authority at any of these four characters.
	asBrowsersRead := regexp.MustCompile(`^https://([a-z0-9_.-]+)(?::[0-9]+)?[/\\?#][^\x00-\x20\x7f]*$`)
	f.Fuzz(func(t *testing.T, raw string) {
		got, err := ParseReturn(raw, base)
		if err != nil {
			return
		}
		location := got.String()
		if parts := asBrowsersRead.FindStringSubmatch(location); parts == nil || parts[1] != got.Host {
			t.Errorf("%q is judged by the host %q", location, got.Host)
		}
		if strings.HasPrefix(raw, "/") && got.Authority != base.Authority {
			t.Errorf("a path leads to %q", location)
		}
		if size := len(url.QueryEscape(location)); size > MaxReturnLength {
			t.Errorf("it takes %d bytes", size)
		}
		// A ticket is bound to this text, and each hop reads it again.
		if again, err := ParseReturn(location, base); err != nil || again != got {
			t.Errorf("%q is read again as %q: %v", location, again, err)
		}
	})
}

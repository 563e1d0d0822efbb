package weburl

import (
	"net/url"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/internal/hostname"
)

var base = New(true, hostname.Authority{Host: "app.example.com", Port: 8443}, "/")

func TestParseReturn(t *testing.T) {
	for raw, want := range map[string]string{
		"/a b":                          "https://app.example.com:8443/a%20b",
		"http://Wiki.example.com.:443/": "https://wiki.example.com/",
		"HTTPS://wiki.example.com":      "https://wiki.example.com/",
		"https://wiki.example.com//x@y": "https://wiki.example.com//x@y",
	} {
		if got, err := ParseReturn(raw, base); err != nil || got.String() != want {
			t.Errorf("%q: got %s, %v", raw, got, err)
		}
	}
	for _, raw := range []string{
		"", "evil.test", "//evil.test", `/\evil.test`, "/%09/evil.test", "/\t/evil.test", "/%2Fevil.test", "/%5Cevil.test", "/a\r\nSet-Cookie: a=b",
		"javascript://app.example.com/%0aalert(1)", "https:evil.test", "https:///evil.test", " https://app.example.com/",
		"https://app.example.com@evil.test/", `https://evil.test\.example.com/`, "https://evil.test#.example.com/", "https://evil.test?.example.com/",
		"https://app.example.com:1@evil.test/", "https://evil.test%2F.example.com/",
	} {
		if got, err := ParseReturn(raw, base); err == nil {
			t.Errorf("%q was read as %s", raw, got)
		}
	}
}

func TestSignInURLReturnsByteForByteIfItFits(t *testing.T) {
	long := strings.Repeat("%2F", MaxReturnLength/4)
	for uri, want := range map[string]string{
		"/s?q=a%26b&x=1+2&x=%2F": "/s?q=a%26b&x=1+2&x=%2F", "/app#/orders/7": "/app#/orders/7", "//a/../%7e?": "//a/../%7e?",
		"/s?q=" + long: "/s", "/" + long: "/",
	} {
		query, onHost := strings.CutPrefix(base.At(uri).SignInURL(), "https://app.example.com:8443/.sealgate/start?")
		values, _ := url.ParseQuery(query)
		if got, err := ParseReturn(values.Get("rd"), URL{Secure: true}); !onHost || err != nil || got != base.At(want) {
			t.Errorf("%.40s: got %.80s, %v", uri, got, err)
		}
	}
}

func TestIsNavigation(t *testing.T) {
	for headers, want := range map[[3]string]bool{
		{"navigate", "*/*"}: true, {"", "text/html,*/*"}: true, {"cors", "text/html"}: false, {"", "*/*"}: false, {}: false,
		{"", "text/html", "websocket"}: false, {"", "text/html", "WebSocket"}: false, {"", "text/html", "h2c"}: true,
	} {
		if IsNavigation(headers[0], headers[1], headers[2]) != want {
			t.Errorf("%q: want %v", headers, want)
		}
	}
}

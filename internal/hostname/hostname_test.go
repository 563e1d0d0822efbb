package hostname

import (
	"slices"
	"strings"
	"testing"
)

func TestCanonicalPattern(t *testing.T) {
	for written, want := range map[string]string{
		"App.Example.COM.": "app.example.com", "*.Bücher.example": "*.xn--bcher-kva.example", "faß.example": "xn--fa-hia.example",
		"my_app.localhost": "my_app.localhost", "r3---sn.example": "r3---sn.example", "a。example": "a.example",
		"": "", ".": "", "*": "", "*.": "", "*.*.example": "", "a*.example": "", ".example": "", "a..example": "", "a.example..": "",
		"a b.example": "", "a.example:80": "", "a@b.example": "", "a／b.example": "",
		strings.Repeat("a", 64) + ".example": "", strings.Repeat("a.", 127) + "a": "",
	} {
		if got, err := CanonicalPattern(written); got != want || (err != nil) != (want == "") {
			t.Errorf("%q: got %q, %v", written, got, err)
		}
	}
}

func TestParseAuthority(t *testing.T) {
	for header, want := range map[string]string{"APP.example.": "app.example", "App.example.:08443": "app.example:8443"} {
		if got, ok := ParseAuthority(header); !ok || got.String() != want {
			t.Errorf("%q: got %q, %v", header, got, ok)
		}
	}
	for _, header := range []string{
		"", ":80", "app:", "app:0", "app:65536", "app:+1", "app:1:2", "app:x@other", "app:1?", "user@app", `app\x`,
		"app/x", "app ", "app..", "*.app", "[::1]", "\u212aiosk.example", "bücher.example",
	} {
		if got, ok := ParseAuthority(header); ok {
			t.Errorf("%q was read as %q", header, got)
		}
	}
}

func TestMatchingStopsAtLabels(t *testing.T) {
	for host, want := range map[string]struct{ within, wildcard bool }{
		"example.com": {true, false}, "a.example.com": {true, true}, "a.b.example.com": {true, true},
		"badexample.com": {}, "example.com.evil.test": {}, "com": {},
	} {
		if Within(host, "example.com") != want.within || Matches("*.example.com", host) != want.wildcard || Matches("example.com", host) != (host == "example.com") {
			t.Errorf("%s: want %+v", host, want)
		}
	}
	if got := slices.Collect(Domains("a.b.c")); !slices.Equal(got, []string{"a.b.c", "b.c", "c"}) {
		t.Errorf("got %q", got)
	}
}

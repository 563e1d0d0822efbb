package wiring_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/controllers/wiring"
)

func printed[T fmt.Stringer](parse func(string) (T, error)) func(string) (string, error) {
	return func(text string) (string, error) {
		value, err := parse(text)
		return value.String(), err
	}
}

var kinds = map[string]struct {
	parse    func(string) (string, error)
	accepted map[string]string
	refused  []string
}{
	"policy": {
		printed(wiring.ParsePolicy),
		map[string]string{"shop/web": "shop/web", "a-1/web.v2": "a-1/web.v2"},
		[]string{"web", "/web", "shop/", "shop/web/x", "Shop/web", "a.b/web", "shop/..", "shop/a_b"},
	},
	"host": {
		printed(wiring.ParseHost),
		map[string]string{"App.Example.COM.": "app.example.com", "*.example.com": "*.example.com"},
		[]string{"*", "*.", "a.*.com", ".example.com", "~^.*", "example.com:443", "https://example.com", "a.com b.com"},
	},
	"address": {
		printed(wiring.ParseAddress),
		map[string]string{":9000": "127.0.0.1:9000", "[::1]:80": "[::1]:80", "my_app.ns.svc:1": "my_app.ns.svc:1"},
		[]string{"9000", "host", "host:0", "host:65536", "host:+1", "host:http", "http://host:1", "unix:/run/x", "[fe80::1%a]:1", "a backup:1"},
	},
	"listener": {
		printed(wiring.ParseListener),
		map[string]string{"443": "443", ":8443": "8443", "127.0.0.1:80": "127.0.0.1:80", "[::]:443": "[::]:443"},
		[]string{"0", "70000", "127.0.0.1", "127.0.0.1:0", "example.com:443", "443 default_server", "[fe80::1%a]:1"},
	},
	"upstream": {
		printed(wiring.ParseUpstream),
		map[string]string{"http://app:3000/": "http://app:3000", "https://app": "https://app:443", "http://[::1]": "http://[::1]:80"},
		[]string{"app:3000", "http://", "ftp://app:21", "http://app/base", "http://app:1/base", "http://app?x", "http://u:p@app", "http://app#x"},
	},
	"file": {
		printed(wiring.ParseFile),
		map[string]string{"/etc/tls/my site.crt": "/etc/tls/my site.crt", "/etc/é/../a.key": "/etc/a.key"},
		[]string{"/etc/\xff"},
	},
}

func TestParse(t *testing.T) {
	for name, kind := range kinds {
		t.Run(name, func(t *testing.T) {
			for text, want := range kind.accepted {
				if got, err := kind.parse(text); err != nil || got != want {
					t.Errorf("%q gave %q, %v; want %q", text, got, err, want)
				}
			}
			for _, text := range append(kind.refused, "") {
				if got, err := kind.parse(text); err == nil {
					t.Errorf("%q gave %q; want an error", text, got)
				} else if !strings.Contains(err.Error(), fmt.Sprintf("%q", text)) {
					t.Errorf("the error for %q does not quote it: %v", text, err)
				}
			}
		})
	}
}

const syntax = "\"'`;${}\\\n\r\t\x00"

func TestProxySyntaxIsRefusedAtEveryPosition(t *testing.T) {
	for name, kind := range kinds {
		for good := range kind.accepted {
			// Full-width forms become ASCII when a host name is normalised.
			for _, char := range syntax + "；＄｛＂" {
				for at := range len(good) + 1 {
					text := good[:at] + string(char) + good[at:]
					if got, err := kind.parse(text); err == nil && strings.ContainsAny(got, syntax) {
						t.Errorf("%s %q was accepted as %q", name, text, got)
					}
				}
			}
		}
	}
}

func TestRelativeFileStartsAtTheWorkingDirectory(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	if got, err := wiring.ParseFile("tls.crt"); err != nil || got.String() != filepath.Join(dir, "tls.crt") {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestParseHostsDropsRepeats(t *testing.T) {
	got, err := wiring.ParseHosts([]string{"b.test", "a.test", "B.test."})
	if err != nil || fmt.Sprint(got) != "[b.test a.test]" {
		t.Errorf("got %v, %v", got, err)
	}
}

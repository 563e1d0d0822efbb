package caddy_test

import (
	"io"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/caddy"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// What Render does write is run on real Caddy in test/proxies.
func TestRenderRefusesWhatWouldNotWorkAndWritesNothing(t *testing.T) {
	file, host := must(wiring.ParseFile("/tls.pem")), must(wiring.ParseHost("shop.example.com"))
	site := wiring.Site{Policy: must(wiring.ParsePolicy("shop/web")), Hosts: []wiring.Host{host}}
	for want, config := range map[string]interface{ Render(io.Writer) error }{
		"no host":                  caddy.App{},
		"has no effect":            caddy.App{Site: site, Upstream: wiring.Peer{CA: file}},
		"give both or neither":     caddy.App{Site: site, Server: caddy.Server{TLS: wiring.KeyPair{Key: file}}},
		"no use for a certificate": caddy.Portal{Host: host, Server: caddy.Server{PlainHTTP: true, TLS: wiring.KeyPair{Certificate: file, Key: file}}},
		"cannot be a wildcard":     caddy.Portal{Host: must(wiring.ParseHost("*.example.com"))},
	} {
		var got strings.Builder
		if err := config.Render(&got); err == nil || !strings.Contains(err.Error(), want) || got.Len() > 0 {
			t.Errorf("got %v and %d bytes; want only an error with %q", err, got.Len(), want)
		}
	}
}

func TestAClientsCertificateHeadersAreRemoved(t *testing.T) {
	site := wiring.Site{Policy: must(wiring.ParsePolicy("shop/web")), Hosts: []wiring.Host{must(wiring.ParseHost("shop.example.com"))}}
	for _, server := range []caddy.Server{{}, {ClientCA: must(wiring.ParseFile("/ca.pem"))}} {
		var got strings.Builder
		if err := (caddy.App{Site: site, Server: server}).Render(&got); err != nil {
			t.Fatal(err)
		}
		for _, line := range []string{"header_up -X-Forwarded-Tls-Client-Cert", "request_header -Ssl-Client-Cert"} {
			if !strings.Contains(got.String(), "\t"+line+"\n") {
				t.Errorf("with %+v there is no line %q", server, line)
			}
		}
	}
}

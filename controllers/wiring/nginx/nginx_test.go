package nginx_test

import (
	"flag"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/nginx"
)

var update = flag.Bool("update", false, "rewrite the golden files")

type renderer interface{ Render(io.Writer) error }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var withTLS = nginx.Server{KeyPair: wiring.KeyPair{
	Certificate: must(wiring.ParseFile("/etc/tls/my site.crt")),
	Key:         must(wiring.ParseFile("/etc/tls/my site.key")),
}}

func app(edit func(*nginx.App)) nginx.App {
	a := nginx.App{
		Server: withTLS,
		Site: wiring.Site{
			Policy: must(wiring.ParsePolicy("shop/web")),
			Hosts:  must(wiring.ParseHosts([]string{"shop.example.com", "*.example.org"})),
		},
		Checks:   must(nginx.ParseReplicas(":9000")),
		Portals:  must(nginx.ParseReplicas(":8080")),
		Upstream: wiring.Peer{Upstream: must(wiring.ParseUpstream("http://127.0.0.1:3000"))},
	}
	edit(&a)
	return a
}

func portal(server nginx.Server, host string) nginx.Portal {
	return nginx.Portal{Server: server, Host: must(wiring.ParseHost(host)), Portals: must(nginx.ParseReplicas(":8080"))}
}

func TestRenderMatchesGoldenFiles(t *testing.T) {
	for name, config := range map[string]renderer{
		"app": app(func(*nginx.App) {}),
		"app-plain-to-https": app(func(a *nginx.App) {
			a.Server = nginx.Server{Listen: []wiring.Listener{must(wiring.ParseListener("8080")), must(wiring.ParseListener("[::]:8080"))}}
			a.Upstream.Upstream = must(wiring.ParseUpstream("https://web.shop.svc"))
			a.Upstream.CA = must(wiring.ParseFile("/etc/tls/ca.crt"))
		}),
		"portal":                 portal(withTLS, "login.example.com"),
		"portal-plain-long-name": portal(nginx.Server{}, "login.a-department-with-a-long-name.example.com"),
	} {
		t.Run(name, func(t *testing.T) {
			var got strings.Builder
			if err := config.Render(&got); err != nil {
				t.Fatal(err)
			}
			path := filepath.Join("testdata", name+".conf")
			if *update {
				if err := os.WriteFile(path, []byte(got.String()), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			if got.String() != string(must(os.ReadFile(path))) {
				t.Errorf("differs from %s; if that is meant, run with -update:\n%s", path, &got)
			}
		})
	}
}

func TestRenderRefusesWhatWouldNotWorkAndWritesNothing(t *testing.T) {
	for want, config := range map[string]renderer{
		"no host":              app(func(a *nginx.App) { a.Hosts = nil }),
		"give both or neither": app(func(a *nginx.App) { a.Key = wiring.File{} }),
		"needs a CA file":      app(func(a *nginx.App) { a.Upstream.TLS = true }),
		"has no effect":        app(func(a *nginx.App) { a.Upstream.CA = a.Certificate }),
		"cannot be a wildcard": portal(withTLS, "*.example.com"),
		"go together":          portal(nginx.Server{KeyPair: wiring.KeyPair{Key: withTLS.Key}}, "login.example.com"),
	} {
		var got strings.Builder
		if err := config.Render(&got); err == nil || !strings.Contains(err.Error(), want) || got.Len() > 0 {
			t.Errorf("got %v and %d bytes; want only an error with %q", err, got.Len(), want)
		}
	}
}

func TestPoliciesWithSimilarNamesGetTheirOwnUpstream(t *testing.T) {
	owners := map[string]string{}
	for _, policy := range []string{"a-b/c", "a/b-c", "a/b.c", "ab/c", "a/bc"} {
		name := app(func(a *nginx.App) { a.Policy = must(wiring.ParsePolicy(policy)) }).CheckUpstream()
		if other, taken := owners[name]; taken {
			t.Errorf("%s and %s share %s", policy, other, name)
		}
		owners[name] = policy
	}
}

func TestParseReplicas(t *testing.T) {
	if got := must(nginx.ParseReplicas(":1,b:2,:1")).String(); got != "127.0.0.1:1,b:2" {
		t.Errorf("got %s", got)
	}
	for _, text := range []string{"", "a:1,", "a:1,b", "a:1,b:2 down;"} {
		if got, err := nginx.ParseReplicas(text); err == nil {
			t.Errorf("%q was read as %s", text, got)
		}
	}
}

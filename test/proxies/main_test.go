//go:build e2e

// These tests hold every proxy to the same behaviour, with the configuration
// that "sealgate proxy-config" printed. nginx and Caddy are real; Envoy is a
// stand-in that follows its contract.
package proxies_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/caddy"
	"github.com/sealgate/sealgate/test/internal/envoy"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/stack"
)

const (
	shop = "shop.one.test"
	// brochure is public throughout, and no proxy routes it.
	brochure   = "brochure.one.test"
	hostCookie = "__Host-sealgate"
)

var manifests = []stack.Manifest{
	stack.KeyStore("private", "1h", 4),
	stack.KeyStore("public", "2s", 10),
	stack.Users(stack.User{Username: "alice", Email: "alice@example.com", Groups: []string{"ops", "staff"}}, stack.User{Username: "bob"}),
	stack.Domain("one.test", ""),
	stack.Policy("brochure", "hosts: ["+brochure+"], rules: [{public: true}]"),
	stack.Policy("shop", "hosts: ["+shop+`], allowCORSPreflight: true, rules: [
		{paths: [{prefix: /pub}], methods: [GET, POST], public: true},
		{paths: [{prefix: /admin}], allow: {groups: [ops]}},
		{methods: [DELETE], deny: true},
		{allow: {authenticated: true}}]`),
}

// A proxy serves the portal and the shop on p's port. The flags are added to the shop's.
type proxy func(t *testing.T, s *stack.Stack, p *stack.Proxy, flags ...string)

var proxies = map[string]proxy{
	"nginx": func(t *testing.T, _ *stack.Stack, p *stack.Proxy, flags ...string) {
		p.Start(t, p.PortalConfig(t), p.AppConfig(t, "shop", flags...))
	},
	"caddy": func(t *testing.T, s *stack.Stack, p *stack.Proxy, flags ...string) {
		caddy.Start(t, p.Config(t, "caddy", "--portal"), shopConfig(t, s, p, "caddy", flags, "--check-addr", s.CheckAddr))
	},
	"envoy-grpc": func(t *testing.T, s *stack.Stack, p *stack.Proxy, flags ...string) {
		envoy.Start(t, shopConfig(t, s, p, "envoy", flags, "--portal-host", stack.PortalHost, "--grpc-addr", s.GRPCAddr))
	},
	// As Envoy is by default: the headers are joined, and no policy is named.
	"envoy-grpc-by-host": func(t *testing.T, s *stack.Stack, p *stack.Proxy, flags ...string) {
		printed := shopConfig(t, s, p, "envoy", flags, "--portal-host", stack.PortalHost, "--grpc-addr", s.GRPCAddr)
		for _, setting := range []string{"encode_raw_headers: true", `policy: "apps/shop"`} {
			before, after, found := strings.Cut(printed, setting)
			expect.Equal(t, setting+" was printed", found, true)
			printed = before + after
		}
		envoy.Start(t, printed)
	},
	"envoy-http": func(t *testing.T, s *stack.Stack, p *stack.Proxy, flags ...string) {
		envoy.Start(t, shopConfig(t, s, p, "envoy", flags, "--portal-host", stack.PortalHost, "--http-check", "--check-addr", s.CheckAddr))
	},
}

func shopConfig(t *testing.T, s *stack.Stack, p *stack.Proxy, kind string, overrides []string, flags ...string) string {
	return p.Config(t, kind, slices.Concat([]string{"--policy", "apps/shop", "--upstream", s.App.URL}, flags, overrides)...)
}

func TestMain(m *testing.M) { binary.Main(m) }

func TestEveryProxy(t *testing.T) {
	for name, start := range proxies {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := stack.Start(t, stack.Options{Manifests: manifests, NoNginx: true})
			start(t, s, s.Proxy)
			run := func(name string, test func(*testing.T, *stack.Stack)) { t.Run(name, func(t *testing.T) { test(t, s) }) }
			run("requests", testRequests)
			run("signing in and out", testSigningInAndOut)
			run("the app's own traffic", testTheAppsOwnTraffic)
			run("websocket", testWebSocket)
			run("refresh", testRefresh)
			// Last, because it stops the server.
			run("outage", testOutage)
		})
	}
}

func signedIn(t *testing.T, s *stack.Stack, user, computer string) *browser.Browser {
	t.Helper()
	b := s.Browser(t)
	wantApp(t, s, b.Submit(b.Open(s.URL(shop, "/")).URL, stack.SignInForm(user, computer)), user)
	return b
}

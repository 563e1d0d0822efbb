//go:build e2e

package proxies_test

import (
	"crypto/tls"
	"os"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	healthv1 "google.golang.org/grpc/health/grpc_health_v1"

	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/certs"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/stack"
)

func startWithTLS(t *testing.T) (*stack.Stack, certs.Server) {
	t.Parallel()
	certificate := certs.New(t, "localhost")
	return stack.Start(t, stack.Options{
		Manifests: manifests, NoNginx: true,
		ServeFlags: []string{"--check-tls-cert", certificate.CertFile, "--check-tls-key", certificate.KeyFile},
	}), certificate
}

func byName(addr string) string { return strings.Replace(addr, "127.0.0.1", "localhost", 1) }

// wantThrough starts a proxy on a new port, and asks it for a public page.
func wantThrough(t *testing.T, s *stack.Stack, want bool, name string, flags ...string) {
	t.Helper()
	p := s.NewProxy(t)
	proxies[name](t, s, p, flags...)
	page := s.Browser(t, p).Do(browser.Fetch(p.URL(shop, "/pub")))
	if through := len(s.App.Tagged(page.Tag)) > 0; through != want {
		t.Errorf("%s %q: reached the app: %v, want %v: %v", name, flags, through, want, page)
	}
}

func TestChecksOverTLSNeedTheRightAuthority(t *testing.T) {
	s, certificate := startWithTLS(t)
	overHTTP, overGRPC := "--check-addr="+byName(s.CheckAddr), "--grpc-addr="+byName(s.GRPCAddr)
	for name, addr := range map[string]string{"nginx": overHTTP, "caddy": overHTTP, "envoy-http": overHTTP, "envoy-grpc": overGRPC} {
		wantThrough(t, s, true, name, addr, "--check-ca", certificate.AuthorityFile)
		wantThrough(t, s, false, name, addr, "--check-ca", s.Certificate.AuthorityFile)
		wantThrough(t, s, false, name, addr)
	}
}

func TestCaddyVerifiesAnHTTPSUpstream(t *testing.T) {
	t.Parallel()
	s, certificate := stack.Start(t, stack.Options{Manifests: manifests, NoNginx: true}), certs.New(t, "localhost")
	upstream := s.App.OverTLS(t, certificate)
	wantThrough(t, s, true, "caddy", "--upstream", byName(upstream), "--upstream-ca", certificate.AuthorityFile)
	wantThrough(t, s, false, "caddy", "--upstream", byName(upstream))
}

func TestARenewedCertificateIsServedOnceItsKeyMatches(t *testing.T) {
	s, old := startWithTLS(t)
	renewed := certs.New(t, "localhost")
	wantServed := func(certificate certs.Server) {
		t.Helper()
		trust := &tls.Config{RootCAs: certificate.Roots, ServerName: "localhost"}
		check, err := tls.Dial("tcp", s.CheckAddr, trust)
		if err != nil {
			t.Fatal(err)
		}
		defer check.Close()
		conn, err := grpc.NewClient("passthrough:"+s.GRPCAddr, grpc.WithTransportCredentials(credentials.NewTLS(trust)), grpc.WithNoProxy())
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		if health, err := healthv1.NewHealthClient(conn).Check(t.Context(), nil); health.GetStatus() != healthv1.HealthCheckResponse_SERVING {
			t.Fatalf("got %v: %v", health, err)
		}
	}
	wantServed(old)
	if err := os.Rename(renewed.CertFile, old.CertFile); err != nil {
		t.Fatal(err)
	}
	wantServed(old)
	expect.Equal(t, "warnings", strings.Count(s.Server.Output(), "kept the last good TLS certificate"), 1)
	if err := os.Rename(renewed.KeyFile, old.KeyFile); err != nil {
		t.Fatal(err)
	}
	wantServed(renewed)
}

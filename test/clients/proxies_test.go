//go:build e2e

package clients_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/test/internal/caddy"
	"github.com/sealgate/sealgate/test/internal/certs"
	"github.com/sealgate/sealgate/test/internal/envoy"
	"github.com/sealgate/sealgate/test/internal/stack"
)

// start runs the proxy of a name with what "sealgate proxy-config" prints. Envoy is a stand-in.
func start(t *testing.T, s *stack.Stack, name string, flags ...string) client {
	p := s.NewProxy(t)
	flags = append(flags, "--policy", "apps/api", "--upstream", s.App.URL)
	switch name {
	case "nginx":
		p.Start(t, p.AppConfig(t, "api", flags...))
	case "caddy":
		caddy.Start(t, p.Config(t, "caddy", append(flags, "--check-addr", s.CheckAddr)...))
	case "envoy-http":
		envoy.Start(t, p.Config(t, "envoy", append(flags, "--http-check", "--check-addr", s.CheckAddr)...))
	case "envoy-grpc":
		envoy.Start(t, p.Config(t, "envoy", append(flags, "--grpc-addr", s.GRPCAddr)...))
	}
	return client{stack: s, proxy: p}
}

func testProxies(t *testing.T, s *stack.Stack, ours certs.Client) {
	theirs := certs.NewClient(t, "SN-2")
	trusting := func(certificate certs.Client) string {
		file := filepath.Join(t.TempDir(), "clients.crt")
		want(t, os.WriteFile(file, []byte(certificate.AuthorityPEM), 0o600))
		return "--client-ca=" + file
	}
	for name, forged := range map[string]string{
		"nginx":      "Ssl-Client-Cert: " + url.PathEscape(ours.PEM),
		"caddy":      "Ssl-Client-Cert: " + base64.StdEncoding.EncodeToString(ours.Certificate.Certificate[0]),
		"envoy-http": `X-Forwarded-Client-Cert: Cert="` + url.PathEscape(ours.PEM) + `"`,
		"envoy-grpc": `X-Forwarded-Client-Cert: Cert="` + url.PathEscape(ours.PEM) + `"`,
	} {
		t.Run(name, func(t *testing.T) {
			c := start(t, s, name, trusting(ours))
			showing := func(certificate certs.Client) client { return client{s, c.proxy, certificate.Certificate} }
			want(t, showing(ours).get(t, name, "/", "X-Auth-Device: other").admitted(name+"/SN-1"))
			// This proxy trusts an authority that the DevicePolicy does not.
			want(t, client{s, start(t, s, name, trusting(theirs)).proxy, theirs.Certificate}.get(t, name, "/", forged).challenged("ClientCertificate", "invalid-credential"))
			want(t, c.get(t, name, "/", forged).challenged("ClientCertificate", "no-credential"))
			want(t, start(t, s, name).get(t, name, "/", forged).challenged("ClientCertificate", "no-credential"))
			// The others end the handshake.
			if got := showing(theirs).get(t, name, "/"); name == "nginx" || got.status != 0 {
				want(t, got.challenged("ClientCertificate", "not valid"))
			}

			want(t, c.get(t, "near", "/", "X-Forwarded-For: 192.0.2.1").admitted("-"))
			if got := c.get(t, "far", "/", "X-Forwarded-For: 192.0.2.1", "X-Real-IP: 192.0.2.1"); got.status != http.StatusForbidden || !strings.Contains(got.body, "from this address") {
				t.Errorf("with a forged address: got %+v", got)
			}

			signature := sign(c.proxy.Authority(api), "/a%2Fb", "?q=a%26b+c")
			want(t, c.get(t, "signer", "/other?q=a%26b+c", signature...).challenged("Signature", "invalid-credential"))
			want(t, c.get(t, "signer", "/a%2Fb?q=a%26b+c", signature...).admitted("signer/job"))
			want(t, c.get(t, "signer", "/a%2Fb?q=a%26b+c", signature...).challenged("Signature", "replayed-signature"))
		})
	}
	s.AwaitLog(t, "the certificate does not lead to a trusted CA")
}

func sign(authority, path, query string) []string {
	input := fmt.Sprintf(`("@method" "@authority" "@path" "@query");created=%d;keyid="job"`, time.Now().Unix())
	mac := hmac.New(sha256.New, []byte(password))
	fmt.Fprintf(mac, "\"@method\": GET\n\"@authority\": %s\n\"@path\": %s\n\"@query\": %s\n\"@signature-params\": %s", authority, path, query, input)
	return []string{"Signature-Input: a=" + input, "Signature: a=:" + base64.StdEncoding.EncodeToString(mac.Sum(nil)) + ":"}
}

//go:build e2e

// These tests put clients that are not browsers through real proxies, with the
// operator compiling the DevicePolicy on a real API server.
package clients_test

import (
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/certs"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

const (
	api      = "api.one.test"
	password = "0123456789abcdef0123456789abcdef"
)

func TestMain(m *testing.M) { binary.Main(m) }

// devices has a type for each module, and for each encoding of a certificate. more is further types.
func devices(more string) stack.Manifest {
	certificate := func(name, encoding string) string {
		if encoding != "" {
			encoding = "proxyOverwrites: [{hosts: [" + api + "], encoding: " + encoding + "}], "
		}
		return "{name: " + name + ", modules: [{clientCertificate: {" + encoding + "caSecretRefs: [{name: ca, key: ca.crt}]}}]},"
	}
	return stack.DevicePolicy(`deviceTypes: {from: {header: X-Device-Type}, types: [` +
		certificate("nginx", "Nginx") + certificate("caddy", "Caddy") + certificate("envoy-http", "Envoy") + certificate("envoy-grpc", "") + `
		{name: near, modules: [{ipAllowList: {cidrs: [127.0.0.1]}}]},
		{name: far, modules: [{ipAllowList: {cidrs: [192.0.2.0/24]}}]},
		{name: signer, modules: [{signedRequest: {keys: [{id: job, algorithm: hmac-sha256, secretRef: {name: shared, key: key}}]}}]},
		{name: tv, modules: [{partnerToken: {audience: api, partners: [{name: acme, subjects: [SN-*], minting: {passwordSecretRefs: [{name: acme, key: password}]}}]}}]},
		` + more + `]}`)
}

func policy(more string) stack.Manifest {
	return stack.Policy("api", "hosts: ["+api+"], rules: [{allow: {authenticated: true, deviceTypes: [nginx, caddy, envoy-http, envoy-grpc, near, far, signer, tv, "+more+"]}}]")
}

func TestClients(t *testing.T) {
	ours := certs.NewClient(t, "SN-1")
	s := stack.Start(t, stack.Options{Cluster: true, Realm: "devicePolicy: default", Manifests: []stack.Manifest{
		stack.KeyStore("private", "1h", 4), stack.KeyStore("public", "5m", 3), stack.Users(stack.User{Username: "alice"}), stack.Domain("one.test", ""),
		stack.Secret("ca", "ca.crt", ours.AuthorityPEM), stack.Secret("shared", "key", password), stack.Secret("acme", "password", password), devices(""), policy(""),
	}})
	t.Run("proxies", func(t *testing.T) { testProxies(t, s, ours) })
	// These restart the server, which would end with a subtest.
	testMintedToken(t, s)
	testDeviceToken(t, s)
	testServiceAccount(t, s)
}

// client reaches one proxy, and follows no redirect.
type client struct {
	stack       *stack.Stack
	proxy       *stack.Proxy
	certificate tls.Certificate
}

type answer struct {
	status int
	header http.Header
	body   string
	// device is what the app was told, or "" if it got no request.
	device string
}

var tags int

func (c client) do(request *http.Request) (answer, error) {
	tags++
	request.Header.Set("X-Test-Tag", fmt.Sprint(tags))
	transport := &http.Transport{
		DisableKeepAlives: true,
		DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, network, c.proxy.Addr)
		},
		// Unlike Certificates, this shows one that the proxy did not ask for.
		TLSClientConfig: &tls.Config{RootCAs: c.stack.Certificate.Roots, GetClientCertificate: func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
			return &c.certificate, nil
		}},
	}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return answer{}, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	got := answer{status: response.StatusCode, header: response.Header, body: string(body)}
	for _, received := range c.stack.App.Tagged(fmt.Sprint(tags)) {
		got.device = received.Header.Get("X-Auth-Device")
	}
	return got, err
}

// get looks like a page load, which is what would draw a redirect.
func (c client) get(t *testing.T, deviceType, uri string, headers ...string) answer {
	t.Helper()
	request := must(http.NewRequestWithContext(t.Context(), http.MethodGet, c.proxy.URL(api, uri), nil))
	for _, line := range append(headers, "X-Device-Type: "+deviceType, "Accept: text/html") {
		name, value, _ := strings.Cut(line, ": ")
		request.Header.Add(name, value)
	}
	got, err := c.do(request)
	if err != nil {
		got.body = err.Error()
	}
	return got
}

func (a answer) admitted(device string) error {
	if a.status != http.StatusOK || a.device != device {
		return fmt.Errorf("got %+v, want %s admitted", a, device)
	}
	return nil
}

func (a answer) challenged(scheme, body string) error {
	challenges := a.header.Values("WWW-Authenticate")
	if a.status != http.StatusUnauthorized || a.device != "" || a.header.Get("Location") != "" ||
		len(challenges) != 1 || !strings.HasPrefix(challenges[0], scheme+" ") || !strings.Contains(a.body, body) {
		return fmt.Errorf("got %+v, want a challenge for %s with %q", a, scheme, body)
	}
	return nil
}

func want(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Error(err)
	}
}

func eventually(t *testing.T, check func() error) {
	t.Helper()
	wait.Until(t, "the change takes effect", check)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

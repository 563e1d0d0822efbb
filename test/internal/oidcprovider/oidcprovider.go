//go:build e2e

// Package oidcprovider runs npm's oidc-provider on loopback, behind TLS from a
// private CA, with Sealgate's source "corp" as its one client.
package oidcprovider

import (
	"bytes"
	"crypto/tls"
	_ "embed"
	"encoding/json"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/sealgate/sealgate/test/internal/certs"
	"github.com/sealgate/sealgate/test/internal/checkout"
	"github.com/sealgate/sealgate/test/internal/process"
	"github.com/sealgate/sealgate/test/internal/wait"
)

// ClientSecret has characters that HTTP Basic must escape.
const ClientSecret = "a secret+with/odd:characters"

//go:embed provider.mjs
var script string

// Account is a user's claims.
type Account struct {
	Name     string   `json:"preferred_username"`
	Email    string   `json:"email,omitempty"`
	Verified bool     `json:"email_verified"`
	Groups   []string `json:"groups,omitempty"`
	// BareToken leaves the claims to userinfo.
	BareToken bool `json:"bareToken"`
}

// Provider is a running provider.
type Provider struct {
	Issuer, Port string
	Certificate  certs.Server
	// Down makes it answer 503 to everything, which Rebuffed counts.
	Down     atomic.Bool
	Rebuffed atomic.Int64

	node *process.Process
	addr string
}

var modules = sync.OnceValues(func() (string, error) { return checkout.Tool("oidc-provider") })

// Start runs a provider until the test ends. It posts logout tokens to
// backChannel, since it cannot resolve the portal's name.
func Start(t testing.TB, portalURL string, backChannel http.Handler) *Provider {
	t.Helper()
	dir, err := modules()
	if err != nil {
		t.Fatalf("%v; it needs Node.js and npm, which hack/setup.sh installs", err)
	}
	p := &Provider{Certificate: certs.New(t, "localhost"), addr: process.FreeAddr(t)}
	p.startFront(t)
	relay := httptest.NewServer(backChannel)
	t.Cleanup(relay.Close)

	_, port, _ := net.SplitHostPort(p.addr)
	settings, _ := json.Marshal(map[string]string{
		"modules": dir, "issuer": p.Issuer, "port": port,
		"portal": portalURL, "clientSecret": ClientSecret, "logoutURL": relay.URL,
	})
	node := exec.Command("node", "--input-type=module", "-", string(settings))
	node.Stdin = strings.NewReader(script)
	p.node = process.Start(t, "oidc-provider", node)
	p.node.Await(t, "the provider listens", func() error { return p.control(http.MethodDelete, "nobody", nil) })
	return p
}

func (p *Provider) startFront(t testing.TB) {
	t.Helper()
	pair, err := tls.LoadX509KeyPair(p.Certificate.CertFile, p.Certificate.KeyFile)
	if err != nil {
		t.Fatal(err)
	}
	proxy := &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		r.SetURL(&url.URL{Scheme: "http", Host: p.addr})
		r.SetXForwarded()
	}}
	front := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if p.Down.Load() {
			p.Rebuffed.Add(1)
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		proxy.ServeHTTP(w, r)
	}))
	// Browsers open connections that they never use, and each would be logged.
	front.Config.ErrorLog = log.New(io.Discard, "", 0)
	front.TLS = &tls.Config{Certificates: []tls.Certificate{pair}, MinVersion: tls.VersionTLS12}
	front.StartTLS()
	t.Cleanup(front.Close)
	_, p.Port, _ = net.SplitHostPort(front.Listener.Addr().String())
	p.Issuer = "https://localhost:" + p.Port
}

// Put adds or changes the account with a subject.
func (p *Provider) Put(t testing.TB, subject string, account Account) {
	t.Helper()
	body, _ := json.Marshal(account)
	if err := p.control(http.MethodPut, subject, body); err != nil {
		t.Fatal(err)
	}
}

// Remove deletes an account.
func (p *Provider) Remove(t testing.TB, subject string) {
	t.Helper()
	if err := p.control(http.MethodDelete, subject, nil); err != nil {
		t.Fatal(err)
	}
}

// Refreshes counts the refresh tokens that have been redeemed for a subject.
func (p *Provider) Refreshes(subject string) int {
	return strings.Count(p.node.Output(), "granted refresh_token "+subject+"\n")
}

func (p *Provider) control(method, subject string, body []byte) error {
	request, err := http.NewRequest(method, "http://"+p.addr+"/accounts/"+subject, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Close = true
	response, err := (&http.Client{Timeout: wait.Patience}).Do(request)
	if err != nil {
		return err
	}
	return response.Body.Close()
}

//go:build e2e

package chart_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	networkingv1 "k8s.io/api/networking/v1"

	"github.com/sealgate/sealgate/test/internal/app"
	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/certs"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/nginx"
	"github.com/sealgate/sealgate/test/internal/process"
	"github.com/sealgate/sealgate/test/internal/stack"
)

// site is the two pods, and a real nginx that reaches them as the portal's
// Ingress and the Service say.
type site struct {
	*cluster
	app             *app.App
	certificate     certs.Server
	addr, port      string
	portal, shopURL string

	operator, server *pod
	proxy            *process.Process
}

func newSite(t *testing.T, c *cluster) *site {
	s := &site{cluster: c, app: app.Start(t), certificate: certs.New(t, "*.corp.test"), addr: process.FreeAddr(t)}
	s.port = process.Port(s.addr)
	s.portal, s.shopURL = "https://login.corp.test:"+s.port, "https://shop.corp.test:"+s.port+"/"
	return s
}

func (s *site) start(t *testing.T) {
	t.Helper()
	s.operator = s.startPod(t, "sealgate-operator")
	s.awaitReady(t)
	s.server = s.startPod(t, "sealgate-server")

	var ingress networkingv1.Ingress
	s.get(t, "sealgate-portal", &ingress)
	rule := ingress.Spec.Rules[0]
	backend := rule.HTTP.Paths[0].Backend.Service
	config := func(flags ...string) string {
		cmd := binary.Command(t, "proxy-config", "nginx", "--listen", s.addr, "--tls-cert", s.certificate.CertFile, "--tls-key", s.certificate.KeyFile,
			"--portal-addr", s.through(t, backend.Name, backend.Port.Name, s.server))
		cmd.Args = append(cmd.Args, flags...)
		return binary.Output(t, cmd)
	}
	s.proxy = nginx.Start(t,
		config("--portal", "--host", rule.Host),
		config("--policy", "apps/shop", "--host", "shop.corp.test", "--upstream", s.app.URL, "--check-addr", s.through(t, "sealgate", "9000", s.server)))
}

func (s *site) stop(t *testing.T) {
	t.Helper()
	expect.NoError(t, s.proxy.Stop())
	s.server.stop(t)
	s.operator.stop(t)
}

func (s *site) browser(t *testing.T) *browser.Browser {
	return browser.New(t, s.certificate.Roots, s.port)
}

func (s *site) signIn(t *testing.T, password string) (*browser.Browser, *browser.Page) {
	t.Helper()
	b := s.browser(t)
	return b, b.Submit(b.Open(s.shopURL).URL, url.Values{"username": {"alice"}, "password": {password}, "computer": {"private"}})
}

func (s *site) signedIn(t *testing.T) *browser.Browser {
	t.Helper()
	b, _ := s.signIn(t, stack.Password)
	s.wantIn(t, b)
	return b
}

// wantIn follows no redirect, so the app's cookie must still open under its key.
// The portal knows the user only from the database.
func (s *site) wantIn(t *testing.T, b *browser.Browser) {
	t.Helper()
	expect.Reached(t, s.app, b.Do(browser.Navigation(s.shopURL)), "alice")
	if home := b.Do(browser.Navigation(s.portal + "/")); home.Status != http.StatusOK || !strings.Contains(home.Text(), "alice") {
		t.Fatalf("the portal does not know alice: %v", home)
	}
}

func (s *site) wantOut(t *testing.T, b *browser.Browser) {
	t.Helper()
	if page := b.Open(s.shopURL); len(s.app.Tagged(page.Tag)) > 0 || !strings.HasPrefix(page.URL, s.portal+"/sign-in") {
		t.Fatalf("want the sign-in form: %v", page)
	}
}

//go:build e2e

package e2e_test

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/certs"
	"github.com/sealgate/sealgate/test/internal/expect"
)

func TestAnErrorPageThatAnswers200LetsNobodyIn(t *testing.T) {
	s := onShared(t)
	serve := func(handler func()) string {
		server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { handler() }))
		t.Cleanup(server.Close)
		return server.Listener.Addr().String()
	}
	errorPages, hangsUp := serve(func() {}), serve(func() { panic(http.ErrAbortHandler) })
	for check, status := range map[string]int{s.CheckAddr: http.StatusOK, hangsUp: http.StatusInternalServerError} {
		proxy := s.NewProxy(t)
		printed := proxy.AppConfig(t, "shop", "--portal-addr", errorPages, "--check-addr", check)
		edited := strings.Replace(printed, "\nserver {", "\nserver { error_page 401 403 502 =200 /.sealgate/sorry;", 1)
		expect.Equal(t, "the edit was made", edited != printed, true)
		proxy.Start(t, "proxy_intercept_errors on;", edited)
		v := newVisitor(t, s, proxy)
		v.wantKeptOut(v.fetch(proxy.URL(shop, "/admin")), status)
	}
}

func TestAnHTTPSUpstreamIsVerified(t *testing.T) {
	s := onShared(t)
	certificate := certs.New(t, "127.0.0.1")
	upstream := s.App.OverTLS(t, certificate)

	right, wrong := s.NewProxy(t), s.NewProxy(t)
	right.Start(t, right.AppConfig(t, "shop", "--upstream", upstream, "--upstream-ca", certificate.AuthorityFile))
	wrong.Start(t, wrong.AppConfig(t, "shop", "--upstream", upstream, "--upstream-ca", s.Certificate.AuthorityFile))
	v := newVisitor(t, s, right, wrong)
	v.wantApp(v.fetch(right.URL(shop, "/pub")), "-")
	v.wantKeptOut(v.fetch(wrong.URL(shop, "/pub")), http.StatusBadGateway)
}

func TestBehindABalancerThatEndsTLSTheSchemeIsStillThePortals(t *testing.T) {
	s := onShared(t)
	plain := s.NewProxy(t)
	plain.Start(t, binary.Output(t, binary.Command(t, "proxy-config", "nginx", "--policy", "apps/shop", "--host", shop,
		"--listen", plain.Addr, "--upstream", s.App.URL, "--check-addr", s.CheckAddr, "--portal-addr", s.PortalAddr)))
	target := "http://" + plain.Authority(shop) + "/orders"
	v := newVisitor(t, s, plain)
	page := v.wantKeptOut(v.fetch(target), http.StatusUnauthorized)
	expect.Equal(t, "Location", page.Header.Get("Location"), plain.URL(shop, "/.sealgate/start?rd="+url.QueryEscape(plain.URL(shop, "/orders"))))

	cookie := signedIn(t, s, "bob", "private").Cookie(s.URL(shop, "/"), hostCookie)
	v.wantApp(v.fetch(target, "Cookie", hostCookie+"="+cookie), "bob")
}

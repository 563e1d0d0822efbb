//go:build e2e

package e2e_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/stack"
)

// raw sends a request line and headers to the shop's server block, untidied.
func (v visitor) raw(target, host string, header ...string) *browser.Page {
	v.t.Helper()
	return v.Raw(v.s.URL(shop, ""), append([]string{"GET " + target + " HTTP/1.1", "Host: " + host}, header...)...)
}

// checkRequest is what nginx would ask the check listener.
func checkRequest(s *stack.Stack, policy, originalURL string) browser.Request {
	return browser.Request{
		URL:    "http://" + s.CheckAddr + "/check/nginx/apps/" + policy,
		Header: http.Header{"X-Original-Url": {originalURL}, "X-Original-Method": {"GET"}},
	}
}

func TestUnreadableURLsAreDeniedEvenOnPublicPaths(t *testing.T) {
	s := onShared(t)
	v := newVisitor(t, s)
	expect.Equal(t, "the check's answer to a good URL", v.Do(checkRequest(s, "shop", s.URL(shop, "/pub"))).Status, http.StatusOK)
	for _, target := range []string{"/%zz", "/pub/%zz", "/pub/%", "/pub/%00", "/admin#/../pub", "/pub#x"} {
		v.wantKeptOut(v.raw(target, shop), http.StatusBadRequest, http.StatusForbidden)
		// Which of these nginx refuses by itself depends on its version.
		v.wantKeptOut(v.Do(checkRequest(s, "shop", s.URL(shop, target))), http.StatusForbidden)
	}
}

func TestHostsAreCanonicalisedAndThoseWithNoPolicyDenied(t *testing.T) {
	s := onShared(t)
	v := signedIn(t, s, "bob", "private")
	asBob := "Cookie: " + hostCookie + "=" + v.Cookie(s.URL(shop, "/"), hostCookie)
	for _, host := range []string{strings.ToUpper(shop), shop + ".", "Shop.One.Test.:99"} {
		v.wantApp(v.raw("/", host, asBob), "bob")
		v.wantKeptOut(v.raw("/", host), http.StatusUnauthorized)
		v.wantKeptOut(v.raw("/admin", host, asBob), http.StatusForbidden)
	}

	// Alone on its port, the shop's server block receives every host.
	alone := s.NewProxy(t)
	alone.Start(t, alone.AppConfig(t, "shop"))
	v = newVisitor(t, s, alone)
	v.wantApp(v.fetch(alone.URL(shop, "/pub")), "-")
	for _, host := range []string{"no-policy.one.test", brochure} {
		v.wantKeptOut(v.fetch(alone.URL(host, "/pub")), http.StatusForbidden)
	}
	v.wantKeptOut(v.Do(checkRequest(s, "no-such-policy", s.URL(brochure, "/"))), http.StatusForbidden)
}

func TestTheHostHeaderCannotSteerTheCheck(t *testing.T) {
	s := onShared(t)
	v := newVisitor(t, s)
	v.wantApp(v.raw("https://"+shop+"/pub", shop), "-")
	for _, host := range []string{shop + ":x@" + brochure, shop + ":1?", shop + ":1#", shop + ":1/pub", shop + ":1/pub?"} {
		v.wantKeptOut(v.raw("/admin", host), http.StatusBadRequest)
	}
	for _, host := range []string{brochure, outlet} {
		v.wantKeptOut(v.raw("https://"+shop+"/pub", host), http.StatusBadRequest)
	}

	// The check holds without the guard in the printed configuration too.
	for _, host := range []string{shop + ":x@" + brochure, brochure + "@" + shop, shop + ":1?", shop + ":1#", brochure} {
		v.wantKeptOut(v.Do(checkRequest(s, "shop", "https://"+host+"/pub")), http.StatusForbidden)
	}
}

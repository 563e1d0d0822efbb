//go:build e2e

package wiring_test

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	networkingv1 "k8s.io/api/networking/v1"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/test/internal/app"
	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/certs"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

const shopRules = `rules: [
  {paths: [{prefix: /public}], public: true}, {paths: [{prefix: /admin}], allow: {groups: [ops]}}, {allow: {authenticated: true}}]`

func testBrowserThroughIngressNginx(t team) {
	t.ingress("web", "edge", []string{t.host("shop")})
	t.apply(wiring.Ingress, "spa", `spec: {ingressClassName: edge, rules: [{host: `+t.host("spa")+`, http: {paths: [
  {path: "/((?!static|assets).*)", pathType: ImplementationSpecific, backend: {service: {name: app, port: {number: 80}}}}]}}]}`, nginxPrefix+"use-regex", "true")
	t.policy("web", shopRules, "Ingress/web", "Ingress/spa")
	t.await("web", "Compiled 2/2")
	shop, alice := t.serve()
	at := func(label, path string) string { return "https://" + t.authority(t.host(label)) + path }

	// nginx redirects even a script's request, but only as far as the same origin.
	fetched := alice.Follow(browser.Fetch(at("shop", "/cart?id=1&b=2")))
	if fetched.Status != http.StatusUnauthorized || len(fetched.Earlier) != 1 || contains(fetched.Body, "sign-in-required", url.QueryEscape("/cart?id=1&b=2")) != nil {
		t.Errorf("a fetch: %v", fetched)
	}
	forged := browser.Navigation(at("shop", "/public/a"))
	forged.Header.Set("X-Auth-User", "bob")
	forged.Header.Set("X-Original-URL", "/admin")
	forged.Header.Set("X-Forwarded-Proto", "https")
	if got := shop.Tagged(alice.Do(forged).Tag); len(got) != 1 || got[0].Header.Get("X-Auth-User") != "-" || got[0].Header.Get("X-Original-URL") != "" {
		t.Errorf("a public page with forged headers: the app got %+v", got)
	}

	// As long a URL as can be returned to, since nginx's buffers are small.
	uri := "/a%2Fb/list?q=x%26y&z=1+2&pad=" + strings.Repeat("p", 2800)
	form := alice.Open(at("shop", uri))
	if form.Status != http.StatusOK || !strings.HasPrefix(form.URL, "https://"+stack.PortalHost) || len(shop.Tagged(form.Tag)) > 0 {
		t.Fatalf("before signing in: %v", form)
	}
	page := alice.Submit(form.URL, url.Values{"username": {"alice"}, "password": {stack.Password}, "computer": {"private"}})
	if got := shop.Tagged(page.Tag); len(got) != 1 || got[0].URI != uri || got[0].Header.Get("X-Auth-User") != "alice" || got[0].Header.Get("X-Auth-Groups") != "staff" {
		t.Fatalf("after signing in: %v\nthe app got %+v", page, got)
	}
	if page := alice.Follow(browser.Fetch(at("shop", "/cart"))); page.Status != http.StatusOK || len(page.Earlier) > 0 {
		t.Errorf("a fetch, signed in: %v", page)
	}
	if page := alice.Open(at("shop", "/admin")); page.Status != http.StatusForbidden || len(page.Earlier) > 0 || len(shop.Tagged(page.Tag)) > 0 {
		t.Errorf("a page for another group: %v", page)
	}
	if page := alice.Open(at("spa", "/inbox")); page.URL != at("spa", "/inbox") || contains(page.Text(), "alice") != nil {
		t.Errorf("a second host, whose one pattern matches /.sealgate/ too: %v", page)
	}

	t.remove(authPolicy, "web")
	wait.Until(t, "even a public page is denied", func() error {
		return contains(fmt.Sprint(alice.Do(browser.Navigation(at("shop", "/public/a"))).Status), "403")
	})
}

// serve starts the server, an app, and an nginx for the Ingresses that the team's hosts have now.
func (t team) serve() (*app.App, *browser.Browser) {
	t.Helper()
	server := t.startServer()
	team{t.T, t.cluster, home}.apply(wiring.Ingress, "portal", `spec: {ingressClassName: edge, rules: [{host: `+stack.PortalHost+`, http: {paths: [
  {path: /, pathType: Prefix, backend: {service: {name: sealgate, port: {number: 8080}}}}]}}]}`)
	var list networkingv1.IngressList
	must(t.T, t.Client.List(t.Context(), &list))
	shop, certificate := app.Start(t), certs.New(t, "*.corp.test", "*.one.test")
	ingressNginx{
		Listen: t.proxyAddr, Certificate: certificate, CheckAddr: server.checkAddr,
		Backends: map[string]string{"sealgate/sealgate:8080": "http://" + server.portalAddr, t.namespace + "/app:80": shop.URL},
	}.start(t, slices.DeleteFunc(list.Items, func(ingress networkingv1.Ingress) bool {
		return ingress.Name != "portal" && !strings.HasPrefix(ingress.Spec.Rules[0].Host, t.namespace+"-")
	}))
	return shop, browser.New(t, certificate.Roots, portOf(t.proxyAddr))
}

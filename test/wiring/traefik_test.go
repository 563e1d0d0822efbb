//go:build e2e

package wiring_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/internal/surface"
	"github.com/sealgate/sealgate/test/internal/app"
	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/certs"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/process"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/traefik"
)

const (
	// servedClass is the one class that the running Traefik serves.
	servedClass  = "served"
	routerPrefix = "traefik.ingress.kubernetes.io/router."
	hostCookie   = "__Host-sealgate"
	// forged is the value of headers that must never reach the app.
	forged = "forged"
)

// An EndpointSlice cannot hold a loopback address, so these hold names for traefik.Network.
const (
	appPod = `
{apiVersion: v1, kind: Service, metadata: {name: app}, spec: {ports: [{name: http, port: 80}]}}
---
apiVersion: discovery.k8s.io/v1
kind: EndpointSlice
metadata: {name: app, labels: {kubernetes.io/service-name: app}}
addressType: FQDN
ports: [{name: http, port: 3000}]
endpoints: [{addresses: [app.pods.test]}]
`
	serverPod = `
{apiVersion: v1, kind: Service, metadata: {name: sealgate}, spec: {ports: [{name: portal, port: 8080}]}}
---
apiVersion: discovery.k8s.io/v1
kind: EndpointSlice
metadata: {name: server, labels: {kubernetes.io/service-name: sealgate}}
addressType: FQDN
ports: [{name: portal, port: 8080}]
endpoints: [{addresses: [server.pods.test]}]
`
	teamsOwnTraefikObjects = `
{apiVersion: traefik.io/v1alpha1, kind: TLSOption, metadata: {name: modern}, spec: {minVersion: VersionTLS13}}
---
{apiVersion: traefik.io/v1alpha1, kind: Middleware, metadata: {name: rewrite}, spec: {addPrefix: {prefix: /public}}}
`
)

// site is a team's app behind a real Traefik, on the hosts shop, rewritten and mail.
type site struct {
	team
	app         *app.App
	server      server
	traefik     *process.Process
	certificate certs.Server
	// balancedAddr is an entry point that trusts X-Forwarded-* from the test's own address.
	balancedAddr string
}

// testThroughTraefik takes the portal's port and changes the Realm, so nothing may run beside it.
func testThroughTraefik(t team) {
	program := traefik.Find(t)
	t.install(t.T, otherTraefikCRDs)
	t.kubectl(t.T, stack.KeyStore("brief", "1s", 30).YAML(), "apply", "-f", "-")
	t.patchRealm(`{"keyStores": {"public": "brief"}, "basicAuth": {"allowedNamespaces": ["` + t.namespace + `"]}}`)
	defer func() {
		t.patchRealm(`{"keyStores": {"public": "keys"}, "basicAuth": null}`)
		t.kubectl(t.T, "", "delete", "-n", home, "sgkeys/brief")
	}()

	s := startSite(t, program)
	run := func(name string, test func(site)) {
		t.Run(name, func(t *testing.T) {
			s := s
			s.T = t
			test(s)
		})
	}
	run("requests", site.testRequests)
	run("signing in and out", site.testSigningInAndOut)
	run("the app's own traffic", site.testTheAppsOwnTraffic)
	run("websocket", site.testWebSocket)
	run("refresh", site.testRefresh)
	run("the team's own settings", site.testTheTeamsOwnSettings)
	run("basic auth", site.testBasicAuth)
	// These break the site, each in its way.
	run("deletion", site.testDeletion)
	run("outage", site.testOutage)
	run("a missing Middleware", site.testMissingMiddleware)
}

func (t team) patchRealm(spec string) {
	t.Helper()
	t.kubectl(t.T, "", "patch", "-n", home, "realm/default", "--type=merge", "-p", `{"spec": `+spec+`}`)
	t.kubectl(t.T, "", "wait", "-n", home, "realm/default", "--for=condition=Ready")
}

func startSite(t team, program traefik.Program) site {
	s := site{team: t, app: app.Start(t), certificate: certs.New(t, "*.corp.test", "*.one.test"), balancedAddr: process.FreeAddr(t)}
	team{t.T, t.cluster, ""}.apply(wiring.IngressClass, servedClass, "spec: {controller: traefik.io/ingress-controller}")
	t.kubectl(t.T, serverPod, "apply", "-n", home, "-f", "-")
	t.kubectl(t.T, appPod+"---"+teamsOwnTraefikObjects, "apply", "-n", t.namespace, "-f", "-")
	t.kubectl(t.T, "", "create", "secret", "tls", "certificate", "-n", t.namespace, "--cert", s.certificate.CertFile, "--key", s.certificate.KeyFile)

	team{t.T, t.cluster, home}.apply(wiring.Ingress, "served-portal", "spec: {ingressClassName: "+servedClass+", rules: [{host: "+stack.PortalHost+
		", http: {paths: [{path: /, pathType: Prefix, backend: {service: {name: sealgate, port: {name: portal}}}}]}}]}", routerPrefix+"tls", "true")
	s.publish("shop", routerPrefix+"entrypoints", "websecure,balanced", routerPrefix+"tls.options", t.namespace+"-modern@kubernetescrd")
	s.publish("rewritten", routerPrefix+"tls", "true", routerPrefix+"priority", "5000", middlewares, t.namespace+"-rewrite@kubernetescrd")
	s.publish("mail", routerPrefix+"tls", "true")
	t.policy("web", shopRules, "Ingress/shop", "Ingress/rewritten")
	t.policy("mail", "basicAuth: true, "+shopRules, "Ingress/mail")
	t.await("web", "Compiled 2/2")
	t.await("mail", "Compiled 1/1")

	s.server = t.startServer()
	s.traefik = program.Start(t, traefik.Options{
		Kubeconfig: t.Kubeconfig, IngressClass: servedClass,
		EntryPoints: map[string]traefik.EntryPoint{
			"websecure": {Addr: t.proxyAddr},
			"balanced":  {Addr: s.balancedAddr, TrustedIPs: []string{"127.0.0.1"}},
		},
		Network: traefik.Network{
			"sealgate.sealgate.svc.cluster.local:9000": s.server.checkAddr,
			"server.pods.test:8080":                    s.server.portalAddr,
			"app.pods.test:3000":                       strings.TrimPrefix(s.app.URL, "http://"),
		},
	})
	for _, label := range []string{"shop", "rewritten", "mail"} {
		s.awaitStatus(s.url(label, "/"), http.StatusUnauthorized)
	}
	return s
}

// publish gives the app a host, and an Ingress of the same name.
func (s site) publish(label string, annotations ...string) {
	s.Helper()
	s.apply(wiring.Ingress, label, fmt.Sprintf(`spec: {ingressClassName: %s, tls: [{hosts: [%[2]s], secretName: certificate}],
  rules: [{host: %[2]s, http: {paths: [{path: /, pathType: Prefix, backend: {service: {name: app, port: {number: 80}}}}]}}]}`, servedClass, s.host(label)), annotations...)
}

func (s site) url(label, path string) string { return "https://" + s.authority(s.host(label)) + path }

func (s site) browser() *browser.Browser {
	return browser.New(s, s.certificate.Roots, portOf(s.proxyAddr), portOf(s.balancedAddr))
}

func (s site) signedIn(label, user, computer string) *browser.Browser {
	s.Helper()
	b := s.browser()
	s.wantApp(b.Submit(b.Open(s.url(label, "/")).URL, stack.SignInForm(user, computer)), user)
	return b
}

// awaitStatus waits until a stranger's fetch gets the status.
func (s site) awaitStatus(target string, status int) {
	s.Helper()
	stranger := s.browser()
	s.traefik.Await(s, fmt.Sprintf("%s answers %d", target, status), func() error {
		page, err := stranger.Try(browser.Fetch(target))
		if err == nil && page.Status != status {
			return fmt.Errorf("got %v", page)
		}
		return err
	})
}

// wantApp returns the request as the app got it. The user "-" is nobody.
func (s site) wantApp(page *browser.Page, user string) app.Request {
	s.Helper()
	got := expect.Reached(s, s.app, page, user)
	for _, name := range surface.IdentityHeaders() {
		expect.Equal(s, "copies of "+name, len(got.Header.Values(name)), 1)
	}
	if all := fmt.Sprint(got.Header); strings.Contains(all, forged) || strings.Contains(all, hostCookie) {
		s.Errorf("the app got %s", all)
	}
	return got
}

func (s site) wantKeptOut(page *browser.Page, status int) {
	s.Helper()
	expect.KeptOut(s, s.app, page)
	if page.Status != status {
		s.Errorf("want %d, got %v", status, page)
	}
}

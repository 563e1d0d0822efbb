//go:build e2e

package wiring_test

import "github.com/sealgate/sealgate/controllers/wiring"

func testThePortalsOwnRoutes(t team) {
	ingress := func(t team, name, host, service string) {
		t.apply(wiring.Ingress, name, "spec: {ingressClassName: edge, rules: [{host: "+host+", http: {paths: [{path: /, pathType: Prefix, backend: {service: "+service+"}}]}}]}")
	}
	admin := team{t.T, t.cluster, home}
	ingress(admin, "by-name", "login.corp.test", "{name: sealgate-portal, port: {name: portal}}")
	ingress(admin, "by-port", "login.corp.test", "{name: sealgate, port: {number: 8080}}")
	admin.gateway("public", "envoy", "")
	admin.apply(wiring.HTTPRoute, "portal", "spec: {parentRefs: [{name: public}], hostnames: [login.corp.test], rules: [{backendRefs: [{name: sealgate-portal, port: 8080}]}]}")
	admin.policy("portal", everyone, "Ingress/by-name", "Ingress/by-port", "HTTPRoute/portal")
	admin.await("portal", "InvalidTarget 0/3", "nobody could sign in")
	admin.awaitMade(wiring.SecurityPolicy, "portal", 0)
	if len(admin.annotations("by-name"))+len(admin.annotations("by-port")) > 0 {
		t.Error("the portal's Ingress was wired")
	}

	// Neither of these is the portal.
	ingress(admin, "metrics", t.host("metrics"), "{name: sealgate, port: {number: 9090}}")
	ingress(t, "web", t.host("a"), "{name: sealgate-portal, port: {number: 8080}}")
	admin.policy("metrics", everyone, "Ingress/metrics")
	t.policy("web", everyone, "Ingress/web")
	admin.await("metrics", "Compiled 1/1")
	t.await("web", "Compiled 1/1")
}

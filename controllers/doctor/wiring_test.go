package doctor

import (
	"testing"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/ingressnginx"
	"github.com/sealgate/sealgate/controllers/wiring/traefik"
)

func nginxHas(name, value string) func(*patient) {
	return func(p *patient) { p.annotate("shop/nginx", nginxKey+name, value) }
}

func without(kind wiring.Kind, prefix string) func(*patient) {
	return func(p *patient) { p.remove(kind, prefix) }
}

// In all of these the policy's status says that it is Ready.
func TestTargets(t *testing.T) {
	run(t, map[string]symptom{
		"someone else's auth-url": finds(nginxHas("auth-url", "https://user:secret@sso.example.com/"), "problem: Ingress shop/nginx is open: AuthPolicy web lists it"),
		"another policy":          finds(nginxHas("auth-url", "http://sealgate:9000/check/nginx/shop/old"), "asks AuthPolicy shop/old, and has not been wired to web"),
		"a way round":             finds(nginxHas("satisfy", "any"), "admits allowed addresses unchecked"),
		"no sign-in":              finds(nginxHas("auth-signin", ""), "browsers are not sent to sign in"),
		"too few headers":         finds(nginxHas("auth-response-headers", "x-auth-user"), "lacks X-Auth-Email"),
		"middleware not listed":   finds(func(p *patient) { p.annotate("shop/traefik", traefik.MiddlewaresAnnotation, "gzip@file") }, "Ingress shop/traefik is open"),
		"middleware gone":         finds(without(wiring.Middleware, ""), "Traefik drops the route"),
		"middleware trusting":     finds(func(p *patient) { p.set(wiring.Middleware, "", true, "spec", "forwardAuth", "trustForwardHeader") }, "has trustForwardHeader"),
		"SecurityPolicy gone":     finds(without(wiring.SecurityPolicy, lock), "HTTPRoute shop/envoy is open"),
		"failing open":            finds(func(p *patient) { p.set(wiring.SecurityPolicy, lock, true, "spec", "extAuth", "failOpen") }, "has failOpen"),
		"narrowed to one rule": finds(func(p *patient) {
			p.set(wiring.SecurityPolicy, lock, []any{wiring.Fields{"kind": "HTTPRoute", "name": "envoy", "sectionName": "api"}}, "spec", "targetRefs")
		}, "HTTPRoute shop/envoy is open"),
		"an older SecurityPolicy wins": finds(func(p *patient) {
			p.set(wiring.SecurityPolicy, lock, "2029-01-01T00:00:00Z", "metadata", "creationTimestamp")
			p.put(wiring.SecurityPolicy, "shop/cors", "metadata: {creationTimestamp: '2028-01-01T00:00:00Z'}, spec: {targetRefs: [{kind: HTTPRoute, name: envoy}]}")
		}, "HTTPRoute shop/envoy is open"),
		"no grant for the check": finds(without(wiring.ReferenceGrant, "sealgate/sealgate-check"), "Envoy Gateway answers 500"),
		"class gone":             finds(without(wiring.IngressClass, "/inner"), "it cannot be wired => there is no IngressClass inner"),
		"route gone":             finds(without(wiring.Ingress, "shop/nginx"), "lists Ingress shop/nginx, which does not exist"),
		"a new host":             finds(func(p *patient) { p.holds("nginx.example.com", "envoy.example.com") }, "denies every request for traefik.example.com"),
	})
}

func TestWhatTheStatusSaysIsNotSaidTwice(t *testing.T) {
	run(t, map[string]symptom{"open": finds(func(p *patient) {
		p.policy("targetRefs: [{kind: Ingress, name: nginx}, {kind: Ingress, name: typo}]",
			"conditions: [{type: Ready, status: 'False', reason: AuthConflict}], targets: [{kind: Ingress, name: nginx}, {kind: Ingress, name: typo}]")
		nginxHas("auth-url", "https://sso.example.com/")(p)
	}, "is not Ready (AuthConflict)")})
}

func TestAgents(t *testing.T) {
	const agent, stuck = "sealgate/sealgate-nginx", "Ingress shop/nginx has no working /.sealgate/ route on nginx.example.com"
	instead := func(path, class, host, match, backend string) func(*patient) {
		return func(p *patient) {
			p.remove(wiring.Ingress, agent)
			p.put(serviceKind, "shop/alias", "spec: {externalName: sealgate-portal.sealgate.svc.cluster.local}")
			p.ingress(path, class, host, match, backend)
		}
	}
	run(t, map[string]symptom{
		"gone":             finds(without(wiring.Ingress, agent), stuck),
		"gone on Traefik":  finds(without(wiring.Ingress, "sealgate/sealgate-traefik"), "shop/traefik has no working"),
		"gone on Envoy":    finds(without(wiring.HTTPRoute, "shop/sealgate"), "shop/envoy has no working"),
		"not granted":      finds(without(wiring.ReferenceGrant, "sealgate/sealgate-portal"), "shop/envoy has no working"),
		"on another proxy": finds(instead("sealgate/a", "inner", "nginx.example.com", "/.sealgate/", "sealgate-portal"), stuck),
		"on a wildcard":    finds(instead("sealgate/a", "edge", "*.example.com", "/.sealgate/", "sealgate-portal"), stuck),
		"to no portal":     finds(instead("shop/a", "edge", "nginx.example.com", "/.sealgate/", "sealgate-portal"), stuck),
		"through an alias": finds(instead("shop/a", "edge", "nginx.example.com", "/.sealgate", "alias")),
		"padded":           finds(instead("sealgate/a", "edge", "nginx.example.com", "/.sealgate//*/*", "sealgate-portal")),
		"checked, so loops": finds(func(p *patient) {
			p.find(wiring.Ingress, agent).SetAnnotations(must(ingressnginx.Annotations(service, web, true)))
		}, "is itself checked, so signing in loops: put that path"),
		"on another Gateway": finds(func(p *patient) {
			p.put(wiring.Gateway, "shop/private", "spec: {gatewayClassName: envoy}")
			p.set(wiring.HTTPRoute, "shop/sealgate", []any{wiring.Fields{"name": "private"}}, "spec", "parentRefs")
		}, "shop/envoy has no working"),
	})
}

func TestRoutesThatNoPolicyLists(t *testing.T) {
	second := func(path, class, host, match string) func(*patient) {
		return func(p *patient) { p.ingress(path, class, host, match, "app") }
	}
	onGateway := func(section string) func(*patient) {
		return func(p *patient) {
			p.byHand()
			p.put(wiring.SecurityPolicy, lock, "spec: {targetRef: {kind: Gateway, name: public, sectionName: '"+section+"'}, extAuth: {grpc: {backendRefs: [{namespace: sealgate, name: sealgate}]}}}")
		}
	}
	run(t, map[string]symptom{
		"wired by hand":     finds((*patient).byHand),
		"never wired":       finds(func(p *patient) { p.byHand(); nginxHas("auth-url", "")(p) }, "is not wired => add {kind: Ingress, name: nginx} to the policy's targetRefs"),
		"never compiled":    finds(func(p *patient) { p.byHand(); p.holds(); nginxHas("auth-url", "")(p) }, "nginx is open", "traefik denies every request", "envoy denies every request"),
		"no agent":          finds(func(p *patient) { p.byHand(); p.remove(wiring.HTTPRoute, "shop/sealgate") }, "--policy shop/web --route envoy --gateway shop/public"),
		"the whole Gateway": finds(onGateway(""), "give it one with no extAuth"),
		"the whole Gateway but the agent": finds(func(p *patient) {
			onGateway("")(p)
			p.put(wiring.SecurityPolicy, "shop/open", "spec: {targetRef: {kind: HTTPRoute, name: "+p.find(wiring.HTTPRoute, "shop/sealgate").GetName()+"}}")
		}),
		"one listener":      finds(onGateway("a"), "HTTPRoute shop/envoy is open"),
		"a second route":    finds(second("shop/api", "edge", "nginx.example.com", "/api"), "Ingress shop/api is open"),
		"a wildcard route":  finds(second("shop/api", "inner", "*.example.com", "/"), "Ingress shop/api is open"),
		"another namespace": finds(second("bank/api", "edge", "nginx.example.com", "/api"), "from another namespace"),
		"an unrelated host": finds(second("shop/api", "edge", "blog.example.com", "/")),
		"an ACME challenge": finds(second("shop/api", "edge", "nginx.example.com", "/.well-known/acme-challenge/x")),
		"an unknown proxy":  finds(second("shop/api", "other", "nginx.example.com", "/"), "note: Ingress shop/api serves nginx.example.com"),
		"a canary": finds(func(p *patient) {
			second("shop/api", "edge", "nginx.example.com", "/")(p)
			p.annotate("shop/api", nginxKey+"canary", "true")
		}),
		"a redirect": finds(func(p *patient) {
			p.put(wiring.HTTPRoute, "shop/to-https", "spec: {parentRefs: [{name: public}], hostnames: [envoy.example.com], rules: [{}]}")
		}),
		"an unreadable middleware": finds(func(p *patient) {
			p.byHand()
			p.annotate("shop/traefik", traefik.MiddlewaresAnnotation, "auth@file")
		}, "note: Ingress shop/traefik serves traefik.example.com of AuthPolicy shop/web through the middleware auth@file"),
		"no route": finds(func(p *patient) { p.byHand(); p.remove(wiring.Ingress, "shop/nginx") }, "note: AuthPolicy shop/web lists nginx.example.com, which no Ingress"),
		"policy deleted": finds(func(p *patient) {
			p.remove(authPolicyKind, "")
			p.remove(secretKind, "sealgate/sealgate-authpolicy")
			p.annotate("shop/nginx", "sealgate.io/wired-to", "web")
		}, "sealgate unwire --namespace shop ingress/nginx", "which does not exist => create that policy", "HTTPRoute shop/envoy asks"),
	})
}

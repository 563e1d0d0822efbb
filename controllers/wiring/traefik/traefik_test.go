package traefik

import (
	"maps"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/controllers/wiring"
)

var (
	service = must(wiring.ParseService("auth--system", "gate", "cluster.test"))
	web     = must(wiring.ParsePolicy("shop/web.v2"))
	old     = must(wiring.ParsePolicy("shop/old"))
	host    = must(wiring.ParseHost("shop.example.com"))
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestTheReferenceIsTraefiksNameForTheMiddleware(t *testing.T) {
	middleware := Middleware(service, web, false)
	if middleware.Namespace != "auth--system" || strings.ContainsAny(middleware.Name, "-.") {
		t.Errorf("a team could shadow the Middleware %s/%s", middleware.Namespace, middleware.Name)
	}
	if got := Reference(service, web, false); got != "auth-system-"+middleware.Name+"@kubernetescrd" {
		t.Errorf("got %s", got)
	}
	if got := Reference(service, web, true); got != "auth--system_"+middleware.Name+"@kubernetescrd" {
		t.Errorf("with safe naming: got %s", got)
	}
	if a, b := must(wiring.ParsePolicy("a-b/c")), must(wiring.ParsePolicy("a/b-c")); Reference(service, a, false) == Reference(service, b, false) {
		t.Errorf("%s and %s share a Middleware", a, b)
	}
}

func TestTheListKeepsOtherMiddlewares(t *testing.T) {
	expand := strings.NewReplacer("WEB", Reference(service, web, false), "OLD", Reference(service, old, true)).Replace
	for _, c := range []struct{ before, wired, unwired string }{
		{"", "WEB", ""},
		{"strip@file, shop-gzip@kubernetescrd", "WEB,strip@file,shop-gzip@kubernetescrd", "strip@file,shop-gzip@kubernetescrd"},
		{"limit@file, WEB", "limit@file, WEB", "limit@file"},
		{"limit@file,OLD,strip@file", "limit@file,WEB,strip@file", "limit@file,strip@file"},
		{"WEB,,OLD,WEB", "WEB", ""},
	} {
		wired := Wire(expand(c.before), expand("WEB"), old)
		if unwired, found := Unwire(wired, web); wired != expand(c.wired) || unwired != c.unwired || !found {
			t.Errorf("%q: wired %q, unwired %q", c.before, wired, unwired)
		}
	}
	if _, found := Unwire(expand("OLD"), web); found {
		t.Error("another policy's Middleware was removed")
	}
}

func TestTheAgentSharesTheAppsRouterAndNothingElse(t *testing.T) {
	annotations := func(settings string) map[string]string {
		all := map[string]string{}
		for setting := range strings.FieldsSeq(settings) {
			name, value, _ := strings.Cut(setting, "=")
			all[prefix+name] = value
		}
		return all
	}
	names := map[string]bool{}
	for app, want := range map[string]string{
		"middlewares=x@file priority=5 pathmatcher=Path": "",
		"entryPoints=websecure,web tls=false":            "entrypoints=web,websecure",
		"tls.certresolver=acme":                          "tls=true",
		"tls=true tls.options=shop-mtls@kubernetescrd":   "tls=true tls.options=shop-mtls@kubernetescrd",
	} {
		agent := Agent(service, "traefik", host, must(RouterOf(annotations(app))))
		if !maps.Equal(agent.Annotations, annotations(want+" priority="+agentPriority)) || names[agent.Name] {
			t.Errorf("%s: got %s with %q", app, agent.Name, agent.Annotations)
		}
		names[agent.Name] = true
	}
	for _, app := range []string{"entrypoints=web;x", "tls.options=a`b"} {
		if _, err := RouterOf(annotations(app)); err == nil {
			t.Errorf("%s was accepted", app)
		}
	}
}

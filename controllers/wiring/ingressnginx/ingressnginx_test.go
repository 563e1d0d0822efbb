package ingressnginx

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	networkingv1 "k8s.io/api/networking/v1"

	"github.com/sealgate/sealgate/controllers/wiring"
)

var (
	service = must(wiring.ParseService("auth", "gate", "cluster.test"))
	web     = must(wiring.ParsePolicy("shop/web"))
	old     = must(wiring.ParsePolicy("shop/old"))
	host    = must(wiring.ParseHost("shop.example.com"))
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func with(annotations map[string]string, name, value string) map[string]string {
	changed := map[string]string{}
	maps.Copy(changed, annotations)
	changed[prefix+name] = value
	return changed
}

func TestAnnotations(t *testing.T) {
	want := map[string]string{
		authURL:         "http://gate.auth.svc.cluster.test:9000/check/nginx/shop/web?proxy=ingress-nginx&host=$host",
		authSignIn:      "https://$http_host/.sealgate/start",
		responseHeaders: "X-Auth-User,X-Auth-Email,X-Auth-Groups,X-Auth-Device,X-Auth-Computer,X-Auth-Client,X-Auth-Assertion,X-Original-URL,X-Rewrite-URL",
		alwaysSetCookie: "true",
	}
	if got := must(Annotations(service, web, true)); !maps.Equal(got, want) {
		t.Errorf("got %q", got)
	}
	if got := must(Annotations(service, web, false))[authSignIn]; got != "http://$http_host/.sealgate/start" {
		t.Errorf("over plain HTTP: got %s", got)
	}
}

func TestOnlySealgatesOwnSettingsAreOverwritten(t *testing.T) {
	wanted, earlier := must(Annotations(service, web, true)), must(Annotations(service, old, false))
	for name, c := range map[string]struct {
		current map[string]string
		wiredTo wiring.Policy
		blames  string
	}{
		"nothing there":                  {},
		"client certificates":            {current: with(nil, "auth-tls-secret", "shop/ca")},
		"the output of proxy-config":     {current: wanted},
		"the policy that had it before":  {current: earlier, wiredTo: old},
		"another policy, wired by hand":  {current: earlier, blames: "auth-url"},
		"another service, since wiring":  {current: with(wanted, "auth-url", "http://user:secret@sso/auth"), wiredTo: web, blames: "auth-url"},
		"a sign-in page for global auth": {current: with(nil, "auth-signin", "https://sso/"), blames: "auth-signin"},
		"basic authentication":           {current: with(wanted, "auth-type", "basic"), wiredTo: web, blames: "auth-type"},
	} {
		got := Occupied(c.current, wanted, c.wiredTo)
		if (got == nil) != (c.blames == "") || got != nil && (!strings.Contains(got.Message, c.blames) || strings.Contains(got.Message, "secret")) {
			t.Errorf("%s: got %+v", name, got)
		}
		if got != nil && !strings.Contains(got.Message, `in one apply, with those that "sealgate proxy-config ingress-nginx --policy shop/web" prints`) {
			t.Errorf("%s: the fix could open the route: %s", name, got.Message)
		}
	}
}

func TestWaysRoundTheCheckAreReported(t *testing.T) {
	for setting, want := range map[string]bool{
		"satisfy=any": true, "satisfy=all": false, "canary=1": true, "canary=false": false,
		"ssl-passthrough=true": true, "auth-cache-key=$host": true, "auth-keepalive=8": true, "rewrite-target=/": false,
		"auth-request-redirect=$request_uri": true, "auth-cache-duration=200 5m;": true,
	} {
		name, value, _ := strings.Cut(setting, "=")
		if got := Bypass(with(nil, name, value)); (got != nil) != want {
			t.Errorf("%s: got %+v", setting, got)
		}
	}
}

func TestRefusalsMustNotGoToTheDefaultBackend(t *testing.T) {
	for codes, want := range map[string]bool{"401": true, "404, 403": true, "500,503": true, "404,503": false, "": false} {
		alone := with(nil, "custom-http-errors", codes)
		if got := Bypass(with(alone, "default-backend", "web")); (got != nil) != want || Bypass(alone) != nil {
			t.Errorf("%q: got %+v, and %+v with no default-backend", codes, got, Bypass(alone))
		}
	}
}

func TestUnwireLeavesOthersSettings(t *testing.T) {
	wired := must(Annotations(service, web, true))
	if got := Unwire(with(wired, "auth-signin", "https://edited/"), web); len(got) != len(wired) {
		t.Errorf("under Sealgate's auth-url: got %q", got)
	}
	theirs := with(with(wired, "auth-url", "http://sso/auth"), "auth-signin", "https://sso/")
	if got := Unwire(theirs, web); !slices.Equal(got, []string{responseHeaders, alwaysSetCookie}) {
		t.Errorf("under another auth-url: got %q", got)
	}
}

func TestTheAgentComesBeforeAnAppsPatterns(t *testing.T) {
	const pattern = "/((?!static|api).*)"
	pathBeside := func(appHost string, annotations map[string]string) string {
		app := &networkingv1.Ingress{Spec: networkingv1.IngressSpec{Rules: []networkingv1.IngressRule{{Host: appHost}}}}
		app.Annotations, app.Spec.Rules[0].HTTP = annotations, &networkingv1.HTTPIngressRuleValue{Paths: []networkingv1.HTTPIngressPath{{Path: pattern}}}
		return Agent(service, "nginx", host, app).Spec.(networkingv1.IngressSpec).Rules[0].HTTP.Paths[0].Path
	}
	for _, annotations := range []map[string]string{with(nil, "use-regex", "true"), with(nil, "rewrite-target", "/$1")} {
		path := pathBeside(host.String(), annotations)
		if location := regexp.MustCompile("^" + path); len(path) <= len(pattern) || !location.MatchString("/.sealgate/start") || location.MatchString("/admin/") {
			t.Errorf("%v: the path is %s", annotations, path)
		}
	}
	if a, b := pathBeside(host.String(), nil), pathBeside("other.example.com", with(nil, "use-regex", "true")); a != "/.sealgate/" || b != a {
		t.Errorf("with no patterns on the host, the paths are %s and %s", a, b)
	}
}

package istio_test

import (
	"encoding/json"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"
	mesh "istio.io/api/mesh/v1alpha1"
	networking "istio.io/api/networking/v1"
	security "istio.io/api/security/v1"
	"sigs.k8s.io/yaml"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/istio"
	"github.com/sealgate/sealgate/internal/surface"
)

type renderer interface{ Render(io.Writer) error }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

const serviceHost = "gate.auth.svc.corp.internal"

var app = istio.App{
	// Unquoted, YAML would take some of these for numbers or booleans.
	Site:     wiring.Site{Policy: must(wiring.ParsePolicy("123/web")), Hosts: must(wiring.ParseHosts([]string{"shop.example.com", "*.example.org"}))},
	Pods:     must(istio.ParseSelector("app=web,on=true")),
	Sealgate: must(wiring.ParseService("auth", "gate", "corp.internal")),
	Gateway:  must(istio.ParseGateway("edge/public")),
}

func render(t *testing.T, config renderer) string {
	t.Helper()
	var printed strings.Builder
	if err := config.Render(&printed); err != nil {
		t.Fatal(err)
	}
	return printed.String()
}

// decode reads each manifest's spec into Istio's own type, refusing unknown fields.
func decode(t *testing.T, config renderer, namespace string, specs ...proto.Message) {
	t.Helper()
	documents := strings.Split(render(t, config), "\n---\n")
	if len(documents) != len(specs) {
		t.Fatalf("got %d manifests, want %d", len(documents), len(specs))
	}
	for i, document := range documents {
		var object struct {
			APIVersion, Kind string
			Metadata         struct{ Name, Namespace string }
			Spec             json.RawMessage
		}
		err := json.Unmarshal(must(yaml.YAMLToJSONStrict([]byte(document))), &object)
		if err == nil {
			err = protojson.Unmarshal(object.Spec, specs[i])
		}
		// Such as istio.security.v1beta1.AuthorizationPolicy.
		name := strings.Split(string(proto.MessageName(specs[i])), ".")
		if err != nil || object.APIVersion != name[1]+".istio.io/v1" || object.Kind != name[3] || object.Metadata.Namespace != namespace {
			t.Fatalf("%v\n%s", err, document)
		}
	}
}

func wantRouteToPortal(t *testing.T, service *networking.VirtualService, hosts ...string) {
	t.Helper()
	to := service.GetHttp()[0].GetRoute()[0].GetDestination()
	if to.GetHost() != serviceHost || to.GetPort().GetNumber() != 8080 || !slices.Equal(service.GetHosts(), hosts) || !slices.Equal(service.GetGateways(), []string{"edge/public"}) {
		t.Errorf("got %v", service)
	}
}

func TestTheSidecarChecksEverythingAndRefusesOtherHosts(t *testing.T) {
	var config mesh.MeshConfig
	if err := protojson.Unmarshal(must(yaml.YAMLToJSONStrict([]byte(render(t, istio.Mesh{Policy: app.Policy, Sealgate: app.Sealgate})))), &config); err != nil {
		t.Fatal(err)
	}
	provider := config.GetExtensionProviders()[0]
	http := provider.GetEnvoyExtAuthzHttp()
	if http.GetService() != serviceHost || http.GetPort() != 9000 || http.GetPathPrefix() != "/check/envoy-policy/123/web" || http.GetFailOpen() || http.GetTimeout() == nil {
		t.Errorf("the provider: %v", provider)
	}
	for _, name := range surface.IdentityHeaders() {
		if !slices.Contains(http.GetHeadersToUpstreamOnAllow(), strings.ToLower(name)) {
			t.Errorf("the client's %s would reach the app", name)
		}
	}
	for _, name := range []string{"cookie", "accept", "sec-fetch-mode", "origin", "upgrade", "x_auth_user", "x-http-method-override"} {
		if !slices.Contains(http.GetIncludeRequestHeadersInCheck(), name[:1]+"*") {
			t.Errorf("the check would not see %s", name)
		}
	}
	if !slices.Contains(http.GetHeadersToDownstreamOnAllow(), "set-cookie") {
		t.Error("a refreshed cookie would be lost")
	}

	var check, hosts security.AuthorizationPolicy
	var agent networking.VirtualService
	decode(t, app, "123", &check, &hosts, &agent)
	if check.GetAction().String() != "CUSTOM" || check.GetProvider().GetName() != provider.GetName() || len(check.GetRules()) != 1 || proto.Size(check.GetRules()[0]) != 0 {
		t.Errorf("the check: %v", &check)
	}
	if hosts.GetAction().String() != "DENY" ||
		!slices.Equal(hosts.GetRules()[0].GetTo()[0].GetOperation().GetNotHosts(), []string{"shop.example.com", "shop.example.com:*", "*.example.org"}) {
		t.Errorf("the hosts: %v", &hosts)
	}
	for _, policy := range []*security.AuthorizationPolicy{&check, &hosts} {
		if got := policy.GetSelector().GetMatchLabels(); !maps.Equal(got, map[string]string{"app": "web", "on": "true"}) {
			t.Errorf("the selector: %v", got)
		}
	}
	wantRouteToPortal(t, &agent, "shop.example.com", "*.example.org")
	if got := agent.GetHttp()[0].GetMatch()[0].GetUri().GetPrefix(); got != "/.sealgate/" {
		t.Errorf("the agent's prefix: %q", got)
	}
}

func TestPoliciesDoNotShareAProvider(t *testing.T) {
	nameOf := func(policy string) string {
		var config mesh.MeshConfig
		printed := render(t, istio.Mesh{Policy: must(wiring.ParsePolicy(policy)), Sealgate: app.Sealgate})
		return must(&config, protojson.Unmarshal(must(yaml.YAMLToJSON([]byte(printed))), &config)).GetExtensionProviders()[0].GetName()
	}
	if name := nameOf("a-b/c"); name == nameOf("a/b-c") {
		t.Errorf("both are %s", name)
	}
}

func TestThePortalIsRoutedInSealgatesNamespace(t *testing.T) {
	var portal networking.VirtualService
	decode(t, istio.Portal{Host: must(wiring.ParseHost("login.example.com")), Sealgate: app.Sealgate, Gateway: app.Gateway}, "auth", &portal)
	wantRouteToPortal(t, &portal, "login.example.com")
}

func TestWhatWouldNotWorkIsRefused(t *testing.T) {
	for want, config := range map[string]renderer{
		"no host":              istio.App{},
		"which pods":           istio.App{Site: app.Site, Gateway: app.Gateway},
		"--gateway":            istio.App{Site: app.Site, Pods: app.Pods},
		"Istio Gateway":        istio.Portal{Host: app.Hosts[0]},
		"cannot be a wildcard": istio.Portal{Host: app.Hosts[1], Gateway: app.Gateway},
	} {
		var got strings.Builder
		if err := config.Render(&got); err == nil || !strings.Contains(err.Error(), want) || got.Len() > 0 {
			t.Errorf("got %v and %d bytes; want only an error with %q", err, got.Len(), want)
		}
	}
	for _, text := range []string{"", "web", `a/b"`, `a="b`, "a=b\nc: d"} {
		_, gatewayErr := istio.ParseGateway(text)
		if _, selectorErr := istio.ParseSelector(text); gatewayErr == nil || selectorErr == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

package envoygateway

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	gatewayv1 "sigs.k8s.io/gateway-api/apis/v1"
	"sigs.k8s.io/yaml"

	"github.com/sealgate/sealgate/controllers/wiring"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func read[T any](text string) *T {
	value := new(T)
	return must(value, yaml.Unmarshal([]byte(text), value))
}

func TestAgentsStayWithinTheLimitOnHostnames(t *testing.T) {
	site := wiring.Site{Policy: must(wiring.ParsePolicy("shop/web"))}
	service := must(wiring.ParseService("auth", "gate", "cluster.test"))
	if agents := Agents(service, site, "web", nil); len(agents) != 0 {
		t.Errorf("a route with no hostnames would take every host: %v", agents)
	}
	for i := range 17 {
		site.Hosts = append(site.Hosts, must(wiring.ParseHost(fmt.Sprintf("h%d.example.com", i))))
	}
	agents := Agents(service, site, "web", []gatewayv1.ParentReference{{Name: "public"}})
	if len(agents) != 2 || agents[0].Name == agents[1].Name {
		t.Fatalf("got %v", agents)
	}
	var last gatewayv1.HTTPRoute
	if err := yaml.UnmarshalStrict(must(agents[1].Manifest().MarshalJSON()), &last); err != nil {
		t.Fatal(err)
	}
	if fmt.Sprint(last.Spec.Hostnames) != "[h16.example.com]" || last.Spec.Rules[0].BackendRefs[0].Name != "gate-portal" {
		t.Errorf("got %+v", last.Spec)
	}
}

func TestTheAgentComesBeforeAnAppsPatterns(t *testing.T) {
	site := wiring.Site{Policy: must(wiring.ParsePolicy("shop/web")), Hosts: must(wiring.ParseHosts([]string{"shop.example.com"}))}
	service := must(wiring.ParseService("auth", "gate", "cluster.test"))
	for _, length := range []int{3, 13, 14, 15, 16, 60, 1023, 1024} {
		app := read[gatewayv1.HTTPRoute]("spec: {rules: [{}, {matches: [{}, {path: {type: RegularExpression, value: " + strings.Repeat("a", length) + "}}]}]}")
		agent := read[gatewayv1.HTTPRoute](string(must(Agents(service, site, "web", nil, app)[0].Manifest().MarshalJSON())))
		pattern := *agent.Spec.Rules[0].Matches[1].Path.Value
		if first := len(pattern) > length; len(pattern) > 1024 || first != (length < 1024) || first != (Shadows(app) == nil) {
			t.Errorf("beside %d bytes: %d bytes, and %+v", length, len(pattern), Shadows(app))
		}
		for path, want := range map[string]bool{"/.sealgate/start": true, "/.sealgatex": false, "/xsealgate/start": false, "/admin": false} {
			if regexp.MustCompile("^(?:"+pattern+")$").MatchString(path) != want {
				t.Errorf("%s is wrong about %s", pattern, path)
			}
		}
	}
}

func TestOtherSecurityPolicies(t *testing.T) {
	route := read[gatewayv1.HTTPRoute]("metadata: {namespace: shop, name: web, labels: {tier: front}}")
	parents := []Parent{{
		Gateway: read[gatewayv1.Gateway]("{metadata: {namespace: infra, name: public}, spec: {listeners: [{name: a, protocol: HTTPS}, {name: b, protocol: HTTPS}]}}"),
		Ref:     *read[gatewayv1.ParentReference]("{name: public, sectionName: a}"),
	}}
	for _, c := range []struct {
		namespace, name, spec string
		merge, conflict       bool
	}{
		{"shop", SecurityPolicyName("web"), "targetRefs: [{kind: HTTPRoute, name: web}]", false, false},
		{"shop", "x", "targetRefs: [{kind: HTTPRoute, name: api}, {kind: GRPCRoute, name: web}]", false, false},
		{"shop", "x", "targetRef: {kind: HTTPRoute, name: web}", false, true},
		{"shop", "x", "targetRefs: [{kind: HTTPRoute, name: web, sectionName: admin}]", false, true},
		{"shop", "x", "targetSelectors: [{kind: HTTPRoute, matchLabels: {tier: front}}]", false, true},
		{"shop", "x", "targetSelectors: [{kind: HTTPRoute, matchLabels: {tier: back}}]", false, false},
		{"infra", "x", "targetSelectors: [{kind: HTTPRoute, namespaces: {from: All}}]", false, false},
		{"infra", "x", "targetRefs: [{kind: Gateway, name: public}], cors: {}", true, false},
		{"infra", "x", "targetRefs: [{kind: Gateway, name: public, sectionName: a}], extAuth: {http: {}}", false, true},
		{"infra", "x", "targetRefs: [{kind: Gateway, name: public, sectionName: b}], extAuth: {http: {}}", false, false},
	} {
		other := read[Existing](fmt.Sprintf("{metadata: {namespace: %s, name: %s}, spec: {%s}}", c.namespace, c.name, c.spec))
		if merge, conflict := Coexist(route, parents, []*Existing{other}); merge != c.merge || (conflict != nil) != c.conflict {
			t.Errorf("%s in %s: merge %v, conflict %+v", c.spec, c.namespace, merge, conflict)
		}
	}
}

func TestOnlyACurrentVerdictCounts(t *testing.T) {
	for condition, refused := range map[string]bool{
		`type: Accepted, status: "True", observedGeneration: 2`:   false,
		`type: Accepted, status: "False", observedGeneration: 2`:  true,
		`type: Accepted, status: "False", observedGeneration: 1`:  false,
		`type: Overridden, status: "True", observedGeneration: 2`: true,
		`type: Merged, status: "True", observedGeneration: 2`:     false,
	} {
		policy := read[Existing]("{metadata: {generation: 2}, status: {ancestors: [{conditions: [{" + condition + "}]}]}}")
		if got := policy.Refusal(); (got != nil) != refused {
			t.Errorf("%s: got %+v", condition, got)
		}
	}
}

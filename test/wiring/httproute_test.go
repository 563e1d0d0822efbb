//go:build e2e

package wiring_test

import (
	"fmt"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/api/equality"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/sealgate/sealgate/controllers/wiring"
)

func (t team) gateway(name, class, listenerFields string) {
	t.Helper()
	t.apply(wiring.Gateway, name, fmt.Sprintf("spec: {gatewayClassName: %s, listeners: [{name: http, port: 80, protocol: HTTP, %s}]}", class, listenerFields))
}

func (t team) route(name, parents string, hosts ...string) {
	t.Helper()
	t.apply(wiring.HTTPRoute, name, fmt.Sprintf("spec: {parentRefs: [%s], hostnames: [%s], rules: [{backendRefs: [{name: app, port: 80}]}]}", parents, strings.Join(hosts, ",")))
}

func testEnvoyGateway(t team) {
	t.gateway("public", "envoy", "")
	t.route("web", "{name: public, sectionName: http}", t.host("a"))
	t.policy("web", everyone, "HTTPRoute/web")
	t.await("web", "Compiled 1/1")
	lock := t.awaitMade(wiring.SecurityPolicy, "web", 1, "value: envoy/web", "port: 9001", "failOpen: false", "kind: HTTPRoute\n    name: web\n")[0]
	t.awaitMade(wiring.HTTPRoute, "web", 1, "- "+t.host("a"), "sectionName: http", "value: /.sealgate\n", "name: sealgate-portal", "namespace: envoy\n")
	var grants []string
	for _, grant := range t.awaitMade(wiring.ReferenceGrant, "web", 2) {
		grants = append(grants, fmt.Sprint(grant.GetNamespace(), " ", grant.Object["spec"]))
	}
	if want := []string{
		"sealgate map[from:[map[group:gateway.envoyproxy.io kind:SecurityPolicy namespace:envoy]] to:[map[group: kind:Service name:sealgate]]]",
		"sealgate map[from:[map[group:gateway.networking.k8s.io kind:HTTPRoute namespace:envoy]] to:[map[group: kind:Service name:sealgate-portal]]]",
	}; !slices.Equal(grants, want) {
		t.Errorf("the grants are %q", grants)
	}

	// The team's additions stay, and Sealgate's fields come back.
	t.patch(wiring.SecurityPolicy, lock.GetName(), "spec: {cors: {allowOrigins: ['https://a.test']}, extAuth: {failOpen: true}}")
	t.awaitMade(wiring.SecurityPolicy, "web", 1, "failOpen: false", "https://a.test")
	t.route("web", "{name: public}", t.host("b"))
	t.awaitMade(wiring.HTTPRoute, "web", 1, "- "+t.host("b"))

	t.patch(wiring.HTTPRoute, "web", "spec: {rules: [{matches: [{path: {type: RegularExpression, value: '/(shop|cart|[^/]*)/.*'}}]}]}")
	t.awaitMade(wiring.HTTPRoute, "web", 1, `/\.sealgate[///////].*`)

	// The SecurityPolicy outlasts the route, which is thus protected from the moment it is back.
	t.remove(wiring.HTTPRoute, "web")
	t.await("web", "TargetNotFound 0/1")
	t.awaitMade(wiring.SecurityPolicy, "web", 1, "uid: "+string(lock.GetUID()))
	t.route("web", "{name: public}", t.host("b"))
	t.await("web", "Compiled 1/1")

	t.remove(authPolicy, "web")
	t.awaitEvent("PolicyDeleted", "HTTPRoute/web", "sealgate unwire --namespace envoy httproute/web")
	t.awaitMade(wiring.HTTPRoute, "web", 0)
	t.awaitMade(wiring.ReferenceGrant, "web", 1, "kind: SecurityPolicy")
	t.awaitMade(wiring.SecurityPolicy, "web", 1, "uid: "+string(lock.GetUID()))
	t.mustUnwire("httproute/web")
	t.awaitMade(wiring.SecurityPolicy, "web", 0)
	t.awaitMade(wiring.ReferenceGrant, "web", 0)
}

func testOtherSecurityPolicies(t team) {
	theirs := func(kind, name, fields string) {
		t.apply(wiring.SecurityPolicy, "theirs", fmt.Sprintf("spec: {targetRefs: [{group: gateway.networking.k8s.io, kind: %s, name: %s}], %s}", kind, name, fields))
	}
	t.gateway("public", "envoy", "")
	t.route("web", "{name: public}", t.host("a"))
	theirs("HTTPRoute", "web", "cors: {}")
	t.policy("web", everyone, "HTTPRoute/web")
	t.await("web", "AuthConflict 0/1", "SecurityPolicy theirs applies to the route")
	theirs("Gateway", "public", "extAuth: {http: {backendRefs: [{name: sso, port: 80}]}}")
	t.await("web", "AuthConflict 0/1", "sets extAuth for Gateway public")
	t.awaitMade(wiring.SecurityPolicy, "web", 0)

	theirs("Gateway", "public", "authorization: {defaultAction: Deny}")
	t.await("web", "Compiled 1/1")
	lock := t.awaitMade(wiring.SecurityPolicy, "web", 1, "mergeType: StrategicMerge")[0]

	// No Envoy Gateway runs here, so the test gives its verdict.
	verdict, err := yaml.YAMLToJSON(fmt.Appendf(nil, `status: {ancestors: [{ancestorRef: {name: public}, controllerName: example.com/envoy, conditions: [
  {type: Accepted, status: "False", reason: Invalid, message: no such port, observedGeneration: %d, lastTransitionTime: "2026-01-01T00:00:00Z"}]}]}`, lock.GetGeneration()))
	must(t.T, err)
	must(t.T, t.Client.Status().Patch(t.Context(), &lock, client.RawPatch(types.MergePatchType, verdict)))
	t.await("web", "NotAccepted 0/1", "no such port")
	// Dropping mergeType makes a new generation, of which that verdict says nothing.
	t.remove(wiring.SecurityPolicy, "theirs")
	t.await("web", "Compiled 1/1")

	t.policy("web", everyone+", hosts: ["+t.host("a")+"]")
	for _, kind := range []wiring.Kind{wiring.SecurityPolicy, wiring.HTTPRoute, wiring.ReferenceGrant} {
		t.awaitMade(kind, "web", 0)
	}
}

func testParents(t team) {
	team{t.T, t.cluster, ""}.apply(wiring.GatewayClass, "other", "spec: {controllerName: example.com/other}")
	t.route("web", "{name: public}, {name: side}")
	t.policy("web", everyone, "HTTPRoute/web")
	t.await("web", "ClassNotFound 0/1", "no Gateway envoy-parents/public")
	t.gateway("public", "envoy", "hostname: "+t.host("a"))
	t.gateway("side", "other", "")
	// What can be closed is, but one of the ways in is still open.
	t.await("web", "UnknownController 0/1", "example.com/other")
	t.awaitMade(wiring.SecurityPolicy, "web", 1)

	t.route("web", "{name: public}")
	t.await("web", "Compiled 1/1")
	t.gateway("public", "envoy", "hostname: "+t.host("b"))
	agent := t.awaitMade(wiring.HTTPRoute, "web", 1, "- "+t.host("b"))[0]

	t.policy("loop", everyone, "HTTPRoute/"+agent.GetName())
	t.await("loop", "InvalidTarget 0/1", "must stay open")
}

// testPrintedConfiguration has kubectl check the output against the proxies' schemas, and compares it with the operator's.
func testPrintedConfiguration(t team) {
	t.ingress("a", "edge", []string{t.host("a")})
	t.ingress("b", "inner", []string{t.host("b")})
	t.gateway("public", "envoy", "")
	t.route("c", "{name: public, namespace: printed}", t.host("c"))
	for _, c := range []struct{ name, kind, proxy string }{
		{"a", "Ingress", "ingress-nginx --class edge"},
		{"b", "Ingress", "traefik --class inner"},
		{"c", "HTTPRoute", "envoy-gateway --route c --gateway printed/public"},
	} {
		t.policy(c.name, everyone, c.kind+"/"+c.name)
		t.await(c.name, "Compiled 1/1")
		printed, err := t.sealgate(t.T, strings.Fields("proxy-config "+c.proxy+" --policy printed/"+c.name)...)
		must(t.T, err)
		if c.kind == "Ingress" {
			for key, value := range t.annotations(c.name) {
				if !strings.HasPrefix(key, "sealgate.io/") {
					must(t.T, contains(printed, fmt.Sprintf("%s: %q", key, value)))
				}
			}
		}
		// Unforced, a value that differs from the operator's is a conflict.
		applied := t.kubectl(t.T, printed, "apply", "--server-side", "--dry-run=server", "--validate=strict", "-o", "json", "-f", "-")
		var list unstructured.UnstructuredList
		if !strings.Contains(applied, `"items"`) {
			applied = `{"apiVersion": "v1", "kind": "List", "items": [` + applied + `]}`
		}
		must(t.T, list.UnmarshalJSON([]byte(applied)))
		for _, object := range list.Items {
			stored := object.DeepCopy()
			must(t.T, t.Client.Get(t.Context(), client.ObjectKeyFromObject(stored), stored))
			if !equality.Semantic.DeepEqual(stored.Object["spec"], object.Object["spec"]) {
				t.Errorf("%s: printed %v, stored %v", c.proxy, object.Object["spec"], stored.Object["spec"])
			}
		}
	}
}

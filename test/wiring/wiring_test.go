//go:build e2e

// Package wiring_test runs the real operator, under its generated RBAC, against
// a real API server that has the proxies' own CRDs.
package wiring_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/process"
	"github.com/sealgate/sealgate/test/internal/wait"
)

func TestMain(m *testing.M) { binary.Main(m) }

func TestWiring(t *testing.T) {
	c := newCluster(t)
	t.Run("doctor without an operator", func(t *testing.T) { testDoctorWithoutAnOperator(team{t, c, home}) })
	first := c.startOperator(t)
	if !t.Run("CRDs arrive later", func(t *testing.T) { testLateCRDs(c.newTeam(t, "late")) }) {
		return
	}
	examined := false
	t.Run("doctor through an outage", func(t *testing.T) {
		testDoctorThroughAnOutage(c.newTeam(t, "clinic"), first)
		examined = true
	})
	// It still runs if that test failed or was not picked, and two operators would fight.
	must(t, first.Stop())
	first = c.startOperator(t)
	if examined {
		t.Run("doctor after it", func(t *testing.T) { team{t, c, home}.awaitHealthy() })
	}
	t.Run("teams", func(t *testing.T) {
		for namespace, test := range map[string]func(team){
			"browser":       testBrowserThroughIngressNginx,
			"hosts":         testFollowingHosts,
			"others":        testOthersSettings,
			"classes":       testClasses,
			"deletion":      testDeletion,
			"handover":      testHandOver,
			"rival":         testAnotherTeamsHost,
			"refusal":       testRefusedWrite,
			"traefik":       testTraefik,
			"envoy":         testEnvoyGateway,
			"envoy-others":  testOtherSecurityPolicies,
			"envoy-parents": testParents,
			"portal":        testThePortalsOwnRoutes,
			"printed":       testPrintedConfiguration,
			"basic":         testBasicAuth,
		} {
			t.Run(namespace, func(t *testing.T) {
				t.Parallel()
				test(c.newTeam(t, namespace))
			})
		}
	})
	t.Run("through Traefik", func(t *testing.T) { testThroughTraefik(c.newTeam(t, "served")) })
	t.Run("a CRD goes away", func(t *testing.T) {
		c.kubectl(t, "", "delete", "crd", "middlewares.traefik.io")
		team{t, c, "late"}.await("web", "CRDNotFound 1/2", "middlewares.traefik.io")
	})
	t.Run("restart and switch-off", func(t *testing.T) { testRestart(c.newTeam(t, "restart"), first) })
	t.Run("doctor without a cluster", func(t *testing.T) { testDoctorWithoutACluster(team{t, c, home}) })
}

func testLateCRDs(t team) {
	t.ingress("web", "inner", []string{t.host("a")})
	t.policy("web", everyone, "Ingress/web", "HTTPRoute/web")
	t.await("web", "CRDNotFound 0/2", "middlewares.traefik.io", "httproutes.gateway.networking.k8s.io")
	// Traefik drops a route whose Middleware is missing.
	t.awaitAnnotation(middlewares, "@kubernetescrd")

	t.install(t.T, gatewayCRDs)
	t.install(t.T, traefikCRDs)
	team{t.T, t.cluster, ""}.apply(wiring.GatewayClass, "envoy", "spec: {controllerName: gateway.envoyproxy.io/gatewayclass-controller}")
	t.gateway("public", "envoy", "")
	t.route("web", "{name: public}", t.host("b"))
	t.await("web", "CRDNotFound 1/2", "securitypolicies.gateway.envoyproxy.io")
	t.install(t.T, envoyGatewayCRDs)
	t.await("web", "Compiled 2/2")

	if table := t.kubectl(t.T, "", "get", "sgpolicy", "-n", t.namespace); contains(table, "PROTECTED", "2/2", t.host("b")) != nil {
		t.Errorf("kubectl shows:\n%s", table)
	}
}

func testRestart(t team, first operator) {
	for _, name := range []string{"kept", "dropped", "deleted"} {
		t.ingress(name, "edge", []string{t.host(name)})
	}
	t.policy("web", everyone, "Ingress/kept", "Ingress/dropped")
	t.policy("doomed", everyone, "Ingress/deleted")
	t.await("web", "Compiled 2/2")
	t.await("doomed", "Compiled 1/1")
	must(t.T, first.Stop())
	t.policy("web", everyone, "Ingress/kept")
	t.remove(authPolicy, "doomed")

	second := t.startOperator(t.T)
	t.await("web", "Compiled 1/1")
	t.awaitEvent("PolicyDeleted", "Ingress/deleted")
	t.awaitMade(wiring.Ingress, "doomed", 0)
	wired := t.annotations("kept")
	if t.annotations("dropped")[authURL] != "" || t.annotations("deleted")[authURL] == "" || wired[authURL] == "" {
		t.Error("the wrong routes were opened")
	}
	wait.Until(t, "the operator is idle", func() error {
		metrics, err := process.Get("http://" + second.adminAddr + "/metrics")
		must(t.T, err)
		return contains(metrics, `workqueue_depth{controller="authpolicy",name="authpolicy",priority="0"} 0`)
	})
	must(t.T, second.Stop())
	// The other teams' routes are all still there, and needed no write.
	for line := range strings.Lines(second.Output()) {
		if strings.Contains(line, "wired") && !strings.Contains(line, "restart/") {
			t.Errorf("a restart wrote: %s", line)
		}
	}

	// Switched off, the operator needs none of wiring's rights.
	t.kubectl(t.T, "", "patch", "clusterrole", "sealgate-operator", "--type=json", "-p", t.withoutWiringRules())
	wait.Until(t, "the rights are gone", func() error {
		answer, _ := t.Kubectl("", "auth", "can-i", "list", "ingresses", "-A", "--as", "system:serviceaccount:sealgate:sealgate-operator")
		return contains(answer, "no")
	})
	refused := binary.Command(t, "operator", "--admin-addr", "127.0.0.1:0")
	refused.Env = append(refused.Env, "KUBECONFIG="+t.operatorKubeconfig)
	if output, err := refused.CombinedOutput(); err == nil || contains(string(output), "forbidden", "--wire=false") != nil {
		t.Errorf("an operator without those rights: %v: %s", err, output)
	}
	t.startOperator(t.T, "--wire=false")
	t.ingress("new", "edge", []string{t.host("new")})
	t.policy("web", everyone, "Ingress/new")
	t.await("web", "WiringOff 0/1", "proxy-config")
	if len(t.annotations("new")) > 0 || !maps.Equal(t.annotations("kept"), wired) {
		t.Error("an Ingress was changed")
	}
	t.policy("web", everyone, "Ingress/kept")
	t.mustUnwire("ingress/kept", "--force")
	if left := t.annotations("kept"); len(left) > 0 {
		t.Errorf("unwire left %q", left)
	}
}

// withoutWiringRules is a JSON patch for the operator's ClusterRole.
func (t team) withoutWiringRules() string {
	groups := strings.Fields(t.kubectl(t.T, "", "get", "clusterrole", "sealgate-operator", "-o", "jsonpath={.rules[*].apiGroups[0]}"))
	var removals []string
	for i, group := range slices.Backward(groups) {
		if strings.HasSuffix(group, "networking.k8s.io") || group == wiring.SecurityPolicy.Group {
			removals = append(removals, fmt.Sprintf(`{"op": "remove", "path": "/rules/%d"}`, i))
		}
	}
	return "[" + strings.Join(removals, ",") + "]"
}

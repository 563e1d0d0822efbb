//go:build e2e

package wiring_test

import (
	"encoding/base64"
	"errors"
	"os/exec"
	"regexp"
	"strings"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/stack"
	"github.com/sealgate/sealgate/test/internal/wait"
)

// readyServer stands for a ready pod, which no kubelet would report.
const readyServer = `
{apiVersion: v1, kind: Service, metadata: {name: sealgate}, spec: {ports: [{name: portal, port: 8080}]}}
---
apiVersion: discovery.k8s.io/v1
kind: EndpointSlice
metadata: {name: sealgate, labels: {kubernetes.io/service-name: sealgate}}
addressType: IPv4
endpoints: [{addresses: [192.0.2.1], conditions: {ready: true}}]
`

// doctor returns the output of a run that must fail.
func (t team) doctor(args ...string) string {
	t.Helper()
	output, err := t.sealgate(t.T, append([]string{"doctor"}, args...)...)
	t.Logf("sealgate doctor:\n%s", output)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != 1 {
		t.Fatalf("it ended with %v, want status 1", err)
	}
	return output
}

func (t team) awaitHealthy() {
	t.Helper()
	wait.Until(t, "the doctor finds nothing", func() error {
		output, err := t.sealgate(t.T, "doctor")
		if err != nil || !strings.HasPrefix(output, "Found no problem") {
			return errors.New(output)
		}
		return nil
	})
}

// testDoctorWithoutAnOperator also runs without the proxies' CRDs.
func testDoctorWithoutAnOperator(t team) {
	must(t.T, contains(t.doctor(), "KeyStore keys has no status", "Realm default has no status", "takes "+stack.PortalHost+" to the portal", "found 4 problems"))

	cmd := binary.Command(t, "doctor")
	cmd.Env = append(cmd.Env, "KUBECONFIG="+t.operatorKubeconfig)
	output, err := cmd.CombinedOutput()
	t.Logf("with too few rights:\n%s", output)
	if err == nil || contains(string(output), "nothing was checked", "across the cluster: services", "in namespace sealgate: ") != nil {
		t.Errorf("it ended with %v", err)
	}
}

func testDoctorThroughAnOutage(t team, running operator) {
	admin := team{t.T, t.cluster, home}
	t.kubectl(t.T, readyServer, "apply", "-n", home, "-f", "-")
	admin.apply(wiring.Ingress, "login", "spec: {ingressClassName: edge, rules: [{host: "+stack.PortalHost+
		", http: {paths: [{path: /, pathType: Prefix, backend: {service: {name: sealgate, port: {name: portal}}}}]}}]}")
	t.ingress("nginx", "edge", []string{t.host("nginx")})
	t.ingress("traefik", "inner", []string{t.host("traefik")})
	t.gateway("public", "envoy", "")
	t.route("envoy", "{name: public}", t.host("envoy"))
	t.policy("web", everyone, "Ingress/nginx", "Ingress/traefik", "HTTPRoute/envoy")

	// The command that the doctor gives for a route must cure it.
	t.ingress("manual", "edge", []string{t.host("manual")})
	t.policy("manual", everyone+", hosts: ["+t.host("manual")+"]")
	t.await("web", "Compiled 3/3")
	t.await("manual", "Compiled")
	advice := t.doctor()
	must(t.T, contains(advice, "Ingress clinic/manual is open", "found 1 problem in"))
	printed, err := t.sealgate(t.T, strings.Fields(regexp.MustCompile(`proxy-config .*`).FindString(advice))...)
	must(t.T, err)
	for _, annotation := range regexp.MustCompile(`(?m)^#   (.*)$`).FindAllStringSubmatch(printed, -1) {
		t.patch(wiring.Ingress, "manual", "metadata: {annotations: {"+annotation[1]+"}}")
	}
	must(t.T, contains(t.doctor(), "Ingress clinic/manual has no working /.sealgate/ route on "+t.host("manual"), "found 1 problem in"))
	t.kubectl(t.T, printed, "apply", "-f", "-")
	t.awaitHealthy()
	must(t.T, contains(t.doctor("--namespace", "default"), "run this again with --namespace sealgate"))

	// From here on, the status of web says that all is well.
	must(t.T, running.Stop())
	t.patch(wiring.Ingress, "nginx", "metadata: {annotations: {"+authURL+": null}}")
	must(t.T, t.Client.Delete(t.Context(), &t.made(wiring.Middleware, "web")[0]))
	must(t.T, t.Client.Delete(t.Context(), &t.made(wiring.HTTPRoute, "web")[0]))
	t.policy("manual", "rules: [{public: true}], hosts: ["+t.host("manual")+"]")
	t.kubectl(t.T, "", "annotate", "-n", home, "sgkeys/keys", "sealgate.io/emergency-rotation=leak")
	output := t.doctor()
	must(t.T, contains(output,
		"Ingress clinic/nginx is open", "so Traefik drops the route", "HTTPRoute clinic/envoy has no working /.sealgate/ route",
		"AuthPolicy clinic/manual was edited", "the emergency rotation has not been carried out", "found 5 problems"))

	ring, err := base64.StdEncoding.DecodeString(t.kubectl(t.T, "", "get", "-n", home, "secret/sealgate-keystore-keys", "-o", `jsonpath={.data.compiled\.json}`))
	must(t.T, err)
	if key := regexp.MustCompile(`"secret":"(.*?)"`).FindSubmatch(ring); key == nil || strings.Contains(output, string(key[1])) {
		t.Error("the Secret has no key, or the doctor printed it")
	}
}

func testDoctorWithoutACluster(t team) {
	t.kubectl(t.T, "", "delete", "crd", "devicepolicies.sealgate.io")
	wait.Until(t, "the CRD is missed", func() error { return contains(t.doctor(), "has no CRD for devicepolicies.sealgate.io") })
	must(t.T, t.StopAPIServer())
	must(t.T, contains(t.doctor(), "cannot reach the cluster at https://127.0.0.1:"))
}

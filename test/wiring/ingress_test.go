//go:build e2e

package wiring_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	networkingv1 "k8s.io/api/networking/v1"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/test/internal/wait"
)

func testFollowingHosts(t team) {
	t.policy("web", everyone, "Ingress/web", "Ingress/api")
	t.await("web", "TargetNotFound 0/2", "Ingress web is not protected")
	t.ingress("web", "edge", []string{t.host("a"), t.host("b")}, "team", "own")
	t.ingress("api", "edge", []string{t.host("a")})
	status := t.await("web", "Compiled 2/2")
	want := v1alpha1.TargetStatus{Kind: "Ingress", Name: "web", Proxy: "ingress-nginx", Protected: true, Reason: "Wired"}
	if status.Targets[0] != want || !slices.Equal(status.Hosts, []string{t.host("a"), t.host("b")}) {
		t.Errorf("the status is %+v", status)
	}
	// ingress-nginx would refuse a second Ingress for the shared host's /.sealgate/.
	agents := t.awaitMade(wiring.Ingress, "web", 2, "host: "+t.host("a"), "host: "+t.host("b"), "namespace: sealgate", "ingressClassName: edge")

	var ingress networkingv1.Ingress
	must(t.T, t.Client.Get(t.Context(), client.ObjectKey{Namespace: t.namespace, Name: "web"}, &ingress))
	for _, entry := range ingress.ManagedFields {
		if fields := entry.FieldsV1.String(); entry.Manager != "team" && (entry.Operation != "Apply" || strings.Contains(fields, "f:spec") || strings.Contains(fields, "f:team")) {
			t.Errorf("%s owns, by %s, %s", entry.Manager, entry.Operation, fields)
		}
	}

	// What is removed comes back.
	must(t.T, t.Client.Delete(t.Context(), &agents[0]))
	t.patch(wiring.Ingress, "web", "metadata: {annotations: {"+authURL+": null}}")
	t.awaitAnnotation(authURL, "/check/nginx/hosts/web")
	t.awaitMade(wiring.Ingress, "web", 2)

	t.ingress("web", "edge", []string{t.host("c")}, "team", "own")
	t.awaitMade(wiring.Ingress, "web", 2, "host: "+t.host("a"), "host: "+t.host("c"))

	t.policy("web", everyone, "Ingress/api")
	t.await("web", "Compiled 1/1")
	t.awaitEvent("TargetRemoved", "AuthPolicy/web", "Ingress web")
	t.awaitMade(wiring.Ingress, "web", 1, "host: "+t.host("a"))
	if left := t.annotations("web"); !maps.Equal(left, map[string]string{"team": "own"}) {
		t.Errorf("the dropped target has %q", left)
	}
}

func testOthersSettings(t team) {
	theirs := map[string]string{authURL: "http://sso.sso.svc/auth"}
	t.ingress("web", "edge", []string{t.host("a")}, authURL, theirs[authURL])
	t.policy("web", everyone, "Ingress/web")
	t.await("web", "AuthConflict 0/1", "auth-url is someone else's")
	if got := t.annotations("web"); !maps.Equal(got, theirs) {
		t.Errorf("the annotations are %q", got)
	}
	t.ingress("web", "edge", []string{t.host("a")}, nginxPrefix+"satisfy", "any")
	t.await("web", "AuthConflict 0/1", "satisfy")
	t.ingress("web", "edge", []string{t.host("a")})
	t.await("web", "Compiled 1/1")

	t.patch(wiring.Ingress, "web", "metadata: {annotations: {"+authURL+": '"+theirs[authURL]+"'}}")
	t.await("web", "AuthConflict 0/1")
	t.policy("web", everyone+", hosts: ["+t.host("a")+"]")
	t.await("web", "Compiled")
	if got := t.annotations("web"); !maps.Equal(got, theirs) {
		t.Errorf("after unwiring, the annotations are %q", got)
	}
}

func testClasses(t team) {
	admin, hosts := team{t.T, t.cluster, ""}, []string{t.host("a")}
	t.ingress("web", "null", hosts)
	t.policy("web", everyone, "Ingress/web")
	t.await("web", "ClassNotFound 0/1", "set its spec.ingressClassName")
	t.ingress("web", "null", hosts, "kubernetes.io/ingress.class", "nginx")
	t.await("web", "ClassNotFound 0/1", "no IngressClass nginx")
	// The name of a class says nothing.
	admin.apply(wiring.IngressClass, "nginx", "spec: {controller: example.com/custom}")
	t.await("web", "UnknownController 0/1", "example.com/custom")
	if got := t.annotations("web"); len(got) != 1 {
		t.Errorf("the annotations are %q", got)
	}

	admin.apply(wiring.IngressClass, "nginx", "spec: {controller: example.com/custom}", v1alpha1.ProxyAnnotation, "traefik", v1alpha1.TraefikSafeNamingAnnotation, "true")
	t.await("web", "Compiled 1/1")
	t.awaitAnnotation(middlewares, "sealgate_sealgate")

	t.ingress("web", "edge", hosts)
	t.awaitAnnotation(authURL, "/check/nginx/classes/web")
	t.awaitMade(wiring.Ingress, "web", 1, "ingressClassName: edge")

	t.ingress("web", "edge", []string{""})
	t.await("web", "InvalidTarget 1/1", "names no host")
	t.awaitMade(wiring.Ingress, "web", 0)
}

func testTraefik(t team) {
	const entryPoints = "traefik.ingress.kubernetes.io/router.entrypoints"
	t.ingress("web", "inner", []string{t.host("a")}, middlewares, "strip@file", entryPoints, "websecure")
	t.policy("web", everyone, "Ingress/web")
	t.await("web", "Compiled 1/1")
	middleware := t.awaitMade(wiring.Middleware, "web", 1, "namespace: sealgate", "trustForwardHeader: false", "- Cookie", "- __Host-sealgate",
		"address: http://sealgate.sealgate.svc.cluster.local:9000/check/forwarded/traefik/web")[0]
	reference := "sealgate-" + middleware.GetName() + "@kubernetescrd"
	t.awaitAnnotation(middlewares, reference+",strip@file")
	if agent := t.awaitMade(wiring.Ingress, "web", 1, "entrypoints: websecure")[0]; agent.GetAnnotations()[middlewares] != "" {
		t.Errorf("the agent has %q", agent.GetAnnotations())
	}

	t.patch(wiring.Ingress, "web", "metadata: {annotations: {"+middlewares+": 'gzip@file,strip@file'}}")
	t.awaitAnnotation(middlewares, reference+",gzip@file,strip@file")
	team{t.T, t.cluster, home}.patch(wiring.Middleware, middleware.GetName(), "spec: {forwardAuth: {trustForwardHeader: true}}")
	t.awaitMade(wiring.Middleware, "web", 1, "trustForwardHeader: false")

	t.remove(authPolicy, "web")
	t.awaitEvent("PolicyDeleted", "Ingress/web")
	t.awaitMade(wiring.Ingress, "web", 0)
	t.awaitMade(wiring.Middleware, "web", 1)
	t.mustUnwire("ingress/web")
	if got := t.annotations("web"); !maps.Equal(got, map[string]string{middlewares: "gzip@file,strip@file", entryPoints: "websecure"}) {
		t.Errorf("unwire left %q", got)
	}
	t.awaitMade(wiring.Middleware, "web", 0)
}

// testRefusedWrite has the API server stand in for a proxy's admission webhook.
func testRefusedWrite(t team) {
	const admission = `
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata: {name: frozen}
spec:
  matchConstraints: {resourceRules: [{apiGroups: [networking.k8s.io], apiVersions: [v1], operations: [UPDATE], resources: [ingresses]}]}
  validations: [{expression: "request.namespace != 'refusal'", message: changes are frozen}]
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata: {name: frozen}
spec: {policyName: frozen, validationActions: [Deny]}
`
	t.ingress("web", "edge", []string{t.host("a")})
	t.kubectl(t.T, admission, "apply", "-f", "-")
	wait.Until(t, "changes are frozen", func() error {
		patch := client.RawPatch(types.MergePatchType, []byte(`{"metadata": {"labels": {"a": "b"}}}`))
		return contains(fmt.Sprint(t.Client.Patch(t.Context(), t.object(wiring.Ingress, "web"), patch, client.DryRunAll)), "changes are frozen")
	})
	t.policy("web", everyone, "Ingress/web")
	t.await("web", "WriteFailed 0/1", "changes are frozen")
	t.kubectl(t.T, admission, "delete", "-f", "-")
	t.await("web", "Compiled 1/1")
}

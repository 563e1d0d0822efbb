//go:build e2e

package wiring_test

import (
	"maps"

	networkingv1 "k8s.io/api/networking/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/controllers/wiring"
)

func testDeletion(t team) {
	t.ingress("web", "edge", []string{t.host("a")})
	t.policy("web", everyone+", app: {url: 'https://elsewhere.test/'}", "Ingress/web")
	t.await("web", "InvalidSpec 1/1")
	wired := t.annotations("web")
	if output, err := t.unwire("ingress/web"); err == nil || contains(output, "remove it from the policy's targetRefs") != nil {
		t.Errorf("unwiring a listed route: %v: %s", err, output)
	}

	t.remove(authPolicy, "web")
	t.awaitEvent("PolicyDeleted", "Ingress/web", "denies every request", "sealgate unwire --namespace deletion ingress/web")
	t.awaitMade(wiring.Ingress, "web", 0)
	// A new policy of the same name never listed the route, and so has not dropped it.
	t.policy("web", everyone+", hosts: ["+t.host("b")+"]")
	t.await("web", "Compiled")
	t.mustUnwire("ingress/web", "--dry-run")
	if got := t.annotations("web"); got[authURL] == "" || !maps.Equal(got, wired) {
		t.Fatalf("the annotations are %q", got)
	}

	t.mustUnwire("ingress/web")
	if left := t.annotations("web"); len(left) > 0 {
		t.Errorf("unwire left %q", left)
	}
	if output, err := t.unwire("ingress/web", "ingress/typo", "httproute/web"); err == nil ||
		contains(output, "has not wired Ingress deletion/web", "there is no Ingress deletion/typo", "has not wired HTTPRoute") != nil {
		t.Errorf("unwiring nothing: %v: %s", err, output)
	}
}

func testHandOver(t team) {
	t.ingress("web", "edge", []string{t.host("a")})
	t.policy("second", everyone+", hosts: ["+t.host("x")+"]")
	t.policy("third", everyone, "Ingress/web")
	t.await("third", "Compiled 1/1")
	changes, err := t.Client.Watch(t.Context(), &networkingv1.IngressList{}, client.InNamespace(t.namespace))
	must(t.T, err)
	defer changes.Stop()

	// Age does not count against the policy that has the route.
	t.policy("second", everyone, "Ingress/web")
	t.await("second", "TargetConflict 0/1", "AuthPolicy third")
	t.policy("third", everyone+", hosts: ["+t.host("y")+"]")
	t.await("second", "Compiled 1/1")
	t.awaitMade(wiring.Ingress, "second", 1, t.host("a"))
	t.remove(authPolicy, "second")
	t.awaitEvent("PolicyDeleted", "Ingress/web")
	t.policy("last", everyone, "Ingress/web")
	t.await("last", "Compiled 1/1")

	for change := range changes.ResultChan() {
		check := change.Object.(*networkingv1.Ingress).Annotations[authURL]
		if check == "" {
			t.Fatal("the route was open for a moment")
		} else if contains(check, "/handover/last") == nil {
			return
		}
	}
	t.Error("the watch ended early")
}

func testAnotherTeamsHost(t team) {
	owner := t.newTeam(t.T, "owner")
	owner.ingress("web", "edge", []string{owner.host("a")})
	owner.policy("web", everyone, "Ingress/web")
	owner.await("web", "Compiled 1/1")
	agent := owner.awaitMade(wiring.Ingress, "web", 1)[0]

	// A target's name means nothing outside the policy's namespace.
	t.policy("web", everyone, "Ingress/web", "HTTPRoute/web")
	t.await("web", "TargetNotFound 0/2")
	t.gateway("public", "envoy", "")
	t.route("web", "{name: public}", owner.host("a"))
	t.ingress("web", "edge", []string{owner.host("a"), "*.one.test", "login.corp.test", "bank.example.com"},
		"sealgate.io/policy", "owner/web", "sealgate.io/wired-to", "../owner/web")
	if status := t.await("web", "HostConflict 2/2", "portal's host", "no TrustedDomain"); len(status.Hosts) > 0 {
		t.Errorf("the policy holds %q", status.Hosts)
	}
	// Nor does the status, which a team may be able to write.
	t.kubectl(t.T, "", "patch", "sgpolicy/web", "-n", t.namespace, "--subresource=status", "--type=merge", "-p",
		`{"status": {"protected": "forged", "hosts": ["`+owner.host("a")+`"]}}`)
	t.await("web", "HostConflict 2/2")
	t.awaitMade(wiring.Ingress, "web", 0)
	t.awaitMade(wiring.HTTPRoute, "web", 0)
	t.awaitMade(wiring.ReferenceGrant, "web", 1, "kind: SecurityPolicy")
	if now := owner.awaitMade(wiring.Ingress, "web", 1)[0]; now.GetResourceVersion() != agent.GetResourceVersion() {
		t.Errorf("the owner's agent changed: %v", now)
	}

	// The host's route to the portal goes with the host.
	owner.remove(authPolicy, "web")
	t.awaitMade(wiring.HTTPRoute, "web", 1, owner.host("a"))
	t.awaitMade(wiring.Ingress, "web", 1, "name: "+agent.GetName())
}

//go:build e2e

package operator_test

import (
	"os"
	"strings"
	"testing"

	authorizationv1 "k8s.io/api/authorization/v1"
)

func testRights(t *testing.T, c *cluster) {
	type right = authorizationv1.ResourceAttributes
	for right, want := range map[right]bool{
		{Verb: "update", Resource: "secrets", Namespace: home}:                                             true,
		{Verb: "get", Resource: "secrets", Namespace: "shop"}:                                              false,
		{Verb: "list", Resource: "secrets"}:                                                                false,
		{Verb: "patch", Group: "sealgate.io", Resource: "authpolicies", Namespace: "shop"}:                 false,
		{Verb: "create", Group: "sealgate.io", Resource: "trusteddomains", Namespace: home}:                false,
		{Verb: "update", Group: "coordination.k8s.io", Resource: "leases", Namespace: home, Name: "other"}: false,
	} {
		review := &authorizationv1.SubjectAccessReview{Spec: authorizationv1.SubjectAccessReviewSpec{
			User: "system:serviceaccount:sealgate:sealgate-operator", ResourceAttributes: &right,
		}}
		must(t, c.Client.Create(t.Context(), review))
		if review.Status.Allowed != want {
			t.Errorf("%+v: allowed is %v", right, review.Status.Allowed)
		}
	}
}

func testBrokenInstallation(t *testing.T, c *cluster) {
	c.kubectl(t, "create", "serviceaccount", "unbound", "--namespace", home)
	unbound, err := c.ServiceAccountKubeconfig(home, "unbound")
	must(t, err)
	for _, test := range []struct{ kubeconfig, namespace, want string }{
		{os.DevNull, home, "set KUBECONFIG"},
		{unbound, home, "kubectl apply -f config/rbac"},
		{c.operatorKubeconfig, "shop", "has no Role there"},
		{c.operatorKubeconfig, "Not/One", "correct --namespace"},
		{c.Kubeconfig, "missing", "there is no namespace missing"},
	} {
		cmd, _ := operatorCommand(t, test.kubeconfig, "--namespace", test.namespace)
		if output := startDoomed(t, cmd)(); !strings.Contains(output, test.want) {
			t.Errorf("want %q in: %s", test.want, output)
		}
	}
}

// testMissingCRD must come last.
func testMissingCRD(t *testing.T, c *cluster) {
	c.kubectl(t, "delete", "crd", "realms.sealgate.io")
	cmd, _ := operatorCommand(t, c.operatorKubeconfig)
	if output := startDoomed(t, cmd)(); !containsAll(output, "realms.sealgate.io", "kubectl apply -f config/crd") {
		t.Errorf("the operator says: %s", output)
	}
}

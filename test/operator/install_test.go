//go:build e2e

package operator_test

import (
	"os"
	"strings"
	"testing"

	authorizationv1 "k8s.io/api/authorization/v1"

	"github.com/sealgate/sealgate/test/internal/expect"
)

func testRights(t *testing.T, c *cluster) {
	type right = authorizationv1.ResourceAttributes
	// Each right maps to the one account that has it, if any.
	for right, holder := range map[right]string{
		{Verb: "update", Resource: "secrets", Namespace: home}:                                             "sealgate-operator",
		{Verb: "delete", Resource: "secrets", Namespace: home}:                                             "sealgate-operator",
		{Verb: "get", Resource: "secrets", Namespace: "shop"}:                                              "",
		{Verb: "list", Resource: "secrets", Namespace: "shop"}:                                             "",
		{Verb: "patch", Group: "sealgate.io", Resource: "authpolicies", Namespace: "shop"}:                 "",
		{Verb: "create", Group: "sealgate.io", Resource: "trusteddomains", Namespace: home}:                "",
		{Verb: "update", Group: "coordination.k8s.io", Resource: "leases", Namespace: home, Name: "other"}: "",
	} {
		for _, account := range []string{"sealgate-operator", "sealgate-server"} {
			if allowed := c.allows(t, account, right); allowed != (account == holder) {
				t.Errorf("%s, %+v: allowed is %v", account, right, allowed)
			}
		}
	}
	for _, verb := range []string{"list", "watch"} {
		if !c.allows(t, "sealgate-server", right{Verb: verb, Resource: "secrets", Namespace: home}) {
			t.Errorf("the server cannot %s its Secrets", verb)
		}
	}
}

func (c *cluster) allows(t *testing.T, account string, right authorizationv1.ResourceAttributes) bool {
	review := &authorizationv1.SubjectAccessReview{Spec: authorizationv1.SubjectAccessReviewSpec{
		User: "system:serviceaccount:" + home + ":" + account, ResourceAttributes: &right,
	}}
	expect.NoError(t, c.Client.Create(t.Context(), review))
	return review.Status.Allowed
}

func testBrokenInstallation(t *testing.T, c *cluster) {
	c.kubectl(t, "create", "serviceaccount", "unbound", "--namespace", home)
	unbound, err := c.ServiceAccountKubeconfig(home, "unbound")
	expect.NoError(t, err)
	for _, test := range []struct{ kubeconfig, namespace, want string }{
		{os.DevNull, home, "set KUBECONFIG"},
		{unbound, home, "kubectl apply -f config/rbac"},
		{c.operatorKubeconfig, "shop", "has no Role there"},
		{c.operatorKubeconfig, "Not/One", `--namespace" flag: not the name of a namespace`},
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

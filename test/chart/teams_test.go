//go:build e2e

package chart_test

import (
	"strings"
	"testing"

	rbacv1 "k8s.io/api/rbac/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/wait"
)

// testTeamsRights binds what each built-in role selects, since no controller manager is there to aggregate it.
func testTeamsRights(t *testing.T, c *cluster) {
	for name, writes := range map[string]bool{"admin": true, "edit": true, "view": false} {
		var builtIn rbacv1.ClusterRole
		expect.NoError(t, c.Client.Get(t.Context(), client.ObjectKey{Name: name}, &builtIn))
		selector := metav1.FormatLabelSelector(&builtIn.AggregationRule.ClusterRoleSelectors[0])
		for role := range strings.FieldsSeq(c.kubectl(t, "get", "clusterroles", "--selector", selector, "--output=jsonpath={.items[*].metadata.name}")) {
			c.kubectl(t, "create", "rolebinding", name+"-"+role, "--namespace=apps", "--clusterrole", role, "--user", name)
		}
		try := func(command string) error {
			_, err := c.Kubectl("", append(strings.Fields(command), "--namespace=apps", "--as", name)...)
			return err
		}
		wait.Until(t, name+" may read policies", func() error { return try("get authpolicies") })
		if err := try("auth can-i create authpolicies"); (err == nil) != writes {
			t.Errorf("may %s create a policy? Want %v; the error is %v", name, writes, err)
		}
		for _, action := range []string{"patch authpolicies --subresource=status", "create trusteddomains"} {
			if try("auth can-i "+action) == nil {
				t.Errorf("%s may %s", name, action)
			}
		}
	}
}

func TestAggregationCanBeTurnedOff(t *testing.T) {
	t.Parallel()
	manifest, err := template(t, required, "--set=rbac.aggregate=false")
	expect.NoError(t, err)
	if expect.Contains(t, manifest, "name: sealgate-authpolicy-edit"); strings.Contains(manifest, "aggregate-to") {
		t.Error("a role is still aggregated")
	}
}

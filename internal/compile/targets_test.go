package compile

import (
	"slices"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

func withTarget(policy *v1alpha1.AuthPolicy) *v1alpha1.AuthPolicy {
	policy.Spec.TargetRefs = []v1alpha1.TargetRef{{Kind: v1alpha1.TargetIngress, Name: "web"}}
	return policy
}

// route compiles a policy whose one target has the hosts.
func (c *cluster) route(policy *v1alpha1.AuthPolicy, hosts ...string) *compiled.AuthPolicy {
	result := c.catalog.AuthPolicyWithTargets(policy, TargetHosts{hosts})
	c.results[result.Ref] = result
	c.catalog.Commit(result)
	return result.Object.(*compiled.AuthPolicy)
}

func TestHostsFollowTheTarget(t *testing.T) {
	c, policy := newCluster(t), withTarget(newPolicy("shop/web", "own.example.com"))
	c.route(policy, "a.example.com", "own.example.com", "a.example.com")
	c.expect(policy, ready, "a.example.com", "own.example.com")
	c.route(policy, "b.example.com")
	c.expect(policy, ready, "b.example.com", "own.example.com")
}

func TestATargetsBadHostCostsOnlyItself(t *testing.T) {
	for host, want := range map[string]v1alpha1.Reason{
		"taken.example.com":                      v1alpha1.ReasonHostConflict,
		"*.example.com":                          v1alpha1.ReasonHostConflict,
		"login.example.com":                      v1alpha1.ReasonHostReserved,
		"shop.example.net":                       v1alpha1.ReasonHostNotTrusted,
		strings.Repeat("a", 64) + ".example.com": v1alpha1.ReasonInvalidSpec,
	} {
		c, policy := newCluster(t), withTarget(newPolicy("shop/web"))
		c.apply(newPolicy("bank/web", "taken.example.com"))
		c.route(policy, "a.example.com")

		policy.Spec.Rules = []v1alpha1.Rule{{Deny: true}}
		inForce := c.route(policy, "a.example.com", host)
		if result := c.expect(policy, want, "a.example.com"); result.Problems[0].Field != "spec.targetRefs[0]" || !inForce.Rules[0].Deny {
			t.Errorf("%s: problems %v, rules %+v", host, result.Problems, inForce.Rules)
		}
	}
}

func TestTheAppsURLWaitsForTheTargetsHosts(t *testing.T) {
	c, policy := newCluster(t), withTarget(newPolicy("shop/web"))
	policy.Spec.App.URL = "https://a.example.com/start"
	if inForce := c.route(policy); inForce.App.URL != "" {
		t.Errorf("a URL on no host of the policy is in force: %s", inForce.App.URL)
	}
	c.expect(policy, ready)
	c.route(policy, "b.example.com")
	c.expect(policy, v1alpha1.ReasonInvalidSpec, "b.example.com")
	if inForce := c.route(policy, "a.example.com"); inForce.App.URL != policy.Spec.App.URL {
		t.Errorf("the URL is %q", inForce.App.URL)
	}
}

func TestTargetsAreRefusedWithoutACluster(t *testing.T) {
	c, policy := newCluster(t), withTarget(newPolicy("shop/web", "own.example.com"))
	c.apply(policy)
	c.expect(policy, v1alpha1.ReasonWiringOff, "own.example.com")
}

func TestThePortalsSchemeConcernsPolicies(t *testing.T) {
	c, policy := newCluster(t), newPolicy("shop/web", "a.example.com")
	c.apply(policy)
	plain := *c.catalog.realm()
	plain.Secure = false
	if affected := c.catalog.Commit(Result{Ref: compiled.RealmRef(), Object: &plain}); !slices.Contains(affected, c.ref(policy)) {
		t.Errorf("affected: %v", affected)
	}
}

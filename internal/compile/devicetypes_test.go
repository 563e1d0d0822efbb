package compile

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/devicetoken"
)

func withKiosks(secretName string) *v1alpha1.DevicePolicy {
	policy := newDevicePolicy()
	chain := v1alpha1.Chain{Modules: []v1alpha1.Module{{DeviceToken: &v1alpha1.DeviceTokenModule{SecretName: secretName}}}}
	policy.Spec.DeviceTypes = &v1alpha1.DeviceTypes{Types: []v1alpha1.DeviceType{{Name: "kiosk", Chain: chain}}}
	return policy
}

// tokens are the largest that there can be.
func tokens(n int) map[string][]byte {
	entries := map[string][]byte{}
	for range n {
		_, record, _ := devicetoken.New(strings.Repeat("n", 64), time.Unix(2e9, 0))
		entries[record.ID()] = []byte(record.String())
	}
	return entries
}

func TestCredentialsFollowTheirSecretEvenUnderABrokenEdit(t *testing.T) {
	c := newCluster(t)
	step := func(secretName string, want v1alpha1.Reason, wantTokens int) {
		t.Helper()
		c.apply(withKiosks(secretName))
		policy := c.expect(withKiosks(secretName), want).Object.(*compiled.DevicePolicy)
		if got := len(policy.Secrets["tokens"]); got != wantTokens || len(policy.Secrets) > 1 {
			t.Fatalf("%d tokens of %d Secrets are in force, want %d", got, len(policy.Secrets), wantTokens)
		}
	}
	step("tokens", v1alpha1.ReasonSecretNotFound, 0)
	c.Secrets["tokens"] = tokens(3000)
	step("tokens", ready, 3000)
	c.Secrets["tokens"] = tokens(5000)
	step("tokens", v1alpha1.ReasonInvalidSecret, 0)
	c.Secrets["tokens"] = tokens(2)
	step("typo", v1alpha1.ReasonSecretNotFound, 2)
	if got := c.catalog.DevicePolicySecrets(withKiosks("typo")); !slices.Equal(got, []string{"tokens", "typo"}) {
		t.Errorf("it reads %v", got)
	}
	delete(c.Secrets, "tokens")
	step("typo", v1alpha1.ReasonSecretNotFound, 0)
}

func TestAuthPolicyFollowsItsDeviceTypes(t *testing.T) {
	const host = "shop.example.com"
	c, policy, devices := newCluster(t), newPolicy("shop/web", host), withKiosks("tokens")
	policy.Spec.Rules = []v1alpha1.Rule{{Allow: &v1alpha1.Allow{DeviceTypes: []string{"browser", "kiosk"}}}}
	c.apply(policy)
	c.expect(policy, v1alpha1.ReasonDeviceTypeNotFound, host)
	policy.Spec.DevicePolicy = devices.Name
	c.apply(policy)
	c.expect(policy, v1alpha1.ReasonDevicePolicyNotFound, host)
	c.apply(devices)
	c.expect(policy, ready, host)
	c.apply(newDevicePolicy())
	c.expect(policy, v1alpha1.ReasonDeviceTypeNotFound, host)
}

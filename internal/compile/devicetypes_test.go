package compile

import (
	"reflect"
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

func TestAWithdrawalTakesEffectEvenInABrokenEdit(t *testing.T) {
	c := newCluster(t)
	c.Secrets["tokens"] = tokens(1)
	edit := func(secretName string, devices, serials []string) *v1alpha1.DevicePolicy {
		policy := withKiosks(secretName)
		types := policy.Spec.DeviceTypes
		types.Types[0].DeniedDevices = devices
		types.Unknown = &v1alpha1.Chain{Modules: []v1alpha1.Module{{ClientCertificate: &v1alpha1.ClientCertificateModule{DeniedSerialNumbers: serials}}}}
		return policy
	}
	step := func(policy *v1alpha1.DevicePolicy, want v1alpha1.Reason, devices, serials []string) {
		t.Helper()
		c.apply(policy)
		got := c.expect(policy, want).Object.(*compiled.DevicePolicy).DeviceTypes
		if want := edit("tokens", devices, serials).Spec.DeviceTypes; !reflect.DeepEqual(got, want) {
			t.Fatalf("in force are %+v and %+v, want %v and %v", got.Types[0], got.Unknown.Modules[0].ClientCertificate, devices, serials)
		}
	}
	devices, serials := []string{"kiosk/a", "kiosk/b", "kiosk/c"}, []string{"0a", "0b"}
	step(edit("tokens", devices[:1], serials[:1]), ready, devices[:1], serials[:1])
	for range 2 {
		step(edit("typo", []string{"kiosk/b", "c"}, []string{"0b", "0x"}), v1alpha1.ReasonSecretNotFound, devices, serials)
	}
	step(edit("tokens", nil, nil), ready, nil, nil)
}

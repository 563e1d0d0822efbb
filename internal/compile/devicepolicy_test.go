package compile

import (
	"testing"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

func newDevicePolicy(challenges ...v1alpha1.Challenge) *v1alpha1.DevicePolicy {
	return &v1alpha1.DevicePolicy{ObjectMeta: admin("devices"), Spec: v1alpha1.DevicePolicySpec{Recognition: &v1alpha1.Recognition{Challenges: challenges}}}
}

func withDevices(realm *v1alpha1.Realm) *v1alpha1.Realm {
	realm.Spec.DevicePolicy = "devices"
	return realm
}

func TestRealmFollowsItsDevicePolicy(t *testing.T) {
	c, realm, stray := newCluster(t), withDevices(newRealm("local")), newDevicePolicy()
	stray.Namespace = "shop"
	c.apply(stray, realm)
	c.expect(stray, v1alpha1.ReasonWrongNamespace)
	c.expect(realm, v1alpha1.ReasonDevicePolicyNotFound)
	c.apply(newDevicePolicy())
	c.expect(realm, ready)

	c.remove(newDevicePolicy())
	c.expect(realm, v1alpha1.ReasonDevicePolicyNotFound)
	if c.catalog.realm().Spec.DevicePolicy == "" {
		t.Error("deleting the policy switched recognition off")
	}
}

func TestAListedChallengeNeedsItsNotifier(t *testing.T) {
	for challenge, field := range map[v1alpha1.Challenge]string{
		v1alpha1.ChallengeEmailCode: "spec.notifiers.smtp", v1alpha1.ChallengeEmailLink: "spec.notifiers.smtp", v1alpha1.ChallengeSMSCode: "spec.notifiers.sms",
	} {
		c, realm := newCluster(t), withDevices(newRealm("local"))
		c.apply(newDevicePolicy(v1alpha1.ChallengeTOTP), realm)
		c.expect(realm, ready)
		c.apply(newDevicePolicy(v1alpha1.ChallengeTOTP, challenge))
		if found := c.expect(realm, v1alpha1.ReasonNotifierNotSet).Problems; len(found) != 1 || found[0].Field != field {
			t.Errorf("%s: %v", challenge, found)
		}
		c.apply(withDevices(c.notifyingRealm()))
		c.expect(realm, ready)
	}
}

func TestARuleThatNeedsRecognitionSaysSoAndStaysInForce(t *testing.T) {
	const host = "shop.example.com"
	for _, require := range []v1alpha1.Require{{KnownDevice: true}, {SecondFactorWithin: &metav1.Duration{Duration: 1}}} {
		c, policy := newCluster(t), newPolicy("shop/web", host)
		policy.Spec.Rules[0].Require = &v1alpha1.Require{PrivateComputer: true}
		c.apply(policy)
		c.expect(policy, ready, host)

		policy.Spec.Rules[0].Require = &require
		c.apply(policy)
		if inForce := c.expect(policy, v1alpha1.ReasonRecognitionNotSet, host).Object.(*compiled.AuthPolicy); !needsRecognition(inForce.Rules[0]) {
			t.Error("the weaker rule stayed in force")
		}
		c.apply(newDevicePolicy(), withDevices(newRealm("local")))
		c.expect(policy, ready, host)
		c.restart()
		c.apply(&v1alpha1.DevicePolicy{ObjectMeta: admin("devices")})
		c.expect(policy, v1alpha1.ReasonRecognitionNotSet, host)
	}
}

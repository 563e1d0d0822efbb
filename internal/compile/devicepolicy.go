package compile

import (
	"slices"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/module"
)

// DevicePolicy compiles a policy. What it needs of the Realm is reported on the
// Realm, since a policy that the Realm does not name needs nothing. An edit that
// brings a new problem leaves the last good device types in force, compiled
// against today's Secrets and with the edit's deny lists added, so that
// withdrawing a credential still takes effect.
func (c *Catalog) DevicePolicy(policy *v1alpha1.DevicePolicy, secrets Secrets) Result {
	ref := c.RefOf(compiled.KindDevicePolicy, policy.Namespace, policy.Name)
	if ref.Ignored() {
		return c.ignored(ref)
	}
	spec := policy.Spec.DeepCopy()
	browsers := compiled.DevicePolicy{Name: policy.Name, Recognition: spec.Recognition, AutoSignIn: spec.AutoSignIn}
	next, found := withDeviceTypes(browsers, spec.DeviceTypes, secrets)
	if previous := c.devicePolicy(policy.Name); previous != nil && len(found) > 0 {
		lastGood, known := withDeviceTypes(browsers, module.WithWithdrawals(previous.DeviceTypes, spec.DeviceTypes), secrets)
		if found.goBeyond(known) {
			return Result{Ref: ref, Object: lastGood, Problems: found, KeptLastGood: true}
		}
	}
	return Result{Ref: ref, Object: next, Problems: found}
}

func (c *Catalog) devicePolicy(name string) *compiled.DevicePolicy {
	policy, _ := c.objects[compiled.Ref{Kind: compiled.KindDevicePolicy, Name: name}].(*compiled.DevicePolicy)
	return policy
}

func (c *Catalog) checkDevicePolicy(realm *v1alpha1.RealmSpec, found *problems) {
	policy := c.devicePolicy(realm.DevicePolicy)
	if policy == nil && realm.DevicePolicy != "" {
		found.add(v1alpha1.ReasonDevicePolicyNotFound, "spec.devicePolicy", "there is no DevicePolicy %s in namespace %s: create it, or correct the name", realm.DevicePolicy, c.namespace)
	}
	if policy == nil || policy.Recognition == nil {
		return
	}
	for _, challenge := range policy.Recognition.Challenges {
		if notifier := missingNotifier(challenge, realm.Notifiers); notifier != "" {
			found.add(v1alpha1.ReasonNotifierNotSet, "spec.notifiers."+notifier, "DevicePolicy %s lists the challenge %s, which nothing can send: set this notifier, or take the challenge off the list", policy.Name, challenge)
		}
	}
}

// missingNotifier returns the field that a challenge needs, if it is not set.
func missingNotifier(challenge v1alpha1.Challenge, notifiers v1alpha1.Notifiers) string {
	switch {
	case notifiers.SMTP == nil && (challenge == v1alpha1.ChallengeEmailCode || challenge == v1alpha1.ChallengeEmailLink):
		return "smtp"
	case notifiers.SMS == nil && challenge == v1alpha1.ChallengeSMSCode:
		return "sms"
	}
	return ""
}

// checkRecognition reports the rules that nobody can satisfy. They stay in force.
// A Realm or a DevicePolicy that is missing is a problem of its own.
func (c *Catalog) checkRecognition(rules []v1alpha1.Rule, found *problems) {
	realm := c.realm()
	if realm == nil {
		return
	}
	fix := "give the Realm a DevicePolicy with recognition"
	if name := realm.Spec.DevicePolicy; name != "" {
		if policy := c.devicePolicy(name); policy == nil || policy.Recognition != nil {
			return
		}
		fix = "add recognition to DevicePolicy " + name
	}
	for i, rule := range rules {
		if needsRecognition(rule) {
			found.add(v1alpha1.ReasonRecognitionNotSet, item("spec.rules", i)+".require", "devices are not recognised, so this rule admits nobody: ask the admin to %s, or remove knownDevice and secondFactorWithin", fix)
		}
	}
}

func needsRecognition(rule v1alpha1.Rule) bool {
	return rule.Require != nil && (rule.Require.KnownDevice || rule.Require.SecondFactorWithin != nil)
}

func needsDevices(policy *compiled.AuthPolicy) bool {
	return policy.DevicePolicy != "" || slices.ContainsFunc(policy.Rules, needsRecognition) || slices.ContainsFunc(policy.Rules, namesDeviceTypes)
}

func devicePolicyName(object compiled.Object) string {
	if realm, ok := object.(*compiled.Realm); ok {
		return realm.Spec.DevicePolicy
	}
	return ""
}

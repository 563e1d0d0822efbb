//go:build e2e

package operator_test

import (
	"bytes"
	"testing"

	corev1 "k8s.io/api/core/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/test/internal/expect"
)

// testDevicePolicy runs alone, because it edits the Realm.
func testDevicePolicy(t *testing.T, c *cluster) {
	realm, devices := compiled.RealmRef(), compiled.Ref{Kind: compiled.KindDevicePolicy, Name: "strict"}
	policy := c.apply(t, policyRef("shop/pay"), "{hosts: [pay.example.com], rules: [{allow: {authenticated: true}, require: {knownDevice: true}}]}")
	c.awaitHosts(t, policy, v1alpha1.ReasonRecognitionNotSet, "pay.example.com")

	c.patch(t, resource(realm), "spec: {devicePolicy: strict}")
	c.awaitReason(t, realm, v1alpha1.ReasonDevicePolicyNotFound, "spec.devicePolicy", "create it")
	c.apply(t, devices, "{recognition: {}}")
	for _, ref := range []compiled.Ref{devices, realm, policy} {
		c.awaitReason(t, ref, v1alpha1.ReasonCompiled)
	}
	c.awaitEvent(t, devices, corev1.EventTypeNormal, "Compiled")
	if got := inForce[*compiled.DevicePolicy](t, c, devices); got.Recognition.Mode != v1alpha1.RecognitionEnforce || got.AutoSignIn.MaxAge.Hours() != 720 {
		t.Errorf("the defaults are %+v and %+v", got.Recognition, got.AutoSignIn)
	}

	c.apply(t, devices, "{recognition: {challenges: [EmailCode]}}")
	c.awaitReason(t, realm, v1alpha1.ReasonNotifierNotSet, "spec.notifiers.smtp", "EmailCode")
	c.patch(t, resource(realm), "spec: {notifiers: {smtp: {address: 'mail.test:587', from: a@a.test, username: a, passwordSecretRef: {name: mail, key: password}}}}")
	c.awaitReason(t, realm, v1alpha1.ReasonSecretNotFound, "passwordSecretRef")
	password := secretNamed("mail")
	password.StringData = map[string]string{"password": "hunter2\n"}
	expect.NoError(t, c.Client.Create(t.Context(), password))
	c.awaitReason(t, realm, v1alpha1.ReasonCompiled)
	if smtp := inForce[*compiled.Realm](t, c, realm).SMTP; string(smtp.Password) != "hunter2" || smtp.TLS != v1alpha1.SMTPStartTLS {
		t.Errorf("the mail server is %+v", smtp)
	}

	c.remove(t, resource(devices))
	c.awaitNoSecret(t, devices)
	c.awaitReason(t, realm, v1alpha1.ReasonDevicePolicyNotFound)
	c.patch(t, resource(realm), "spec: {devicePolicy: null, notifiers: null}")
	c.awaitReason(t, realm, v1alpha1.ReasonCompiled)
	c.awaitReason(t, policy, v1alpha1.ReasonRecognitionNotSet, "spec.rules[0].require")
	c.remove(t, resource(policy))
	c.awaitNoSecret(t, policy)
}

func testRealmKey(t *testing.T, c *cluster) {
	realm, key := compiled.RealmRef(), compiled.RealmKeyRef()
	good := c.secret(t, key)
	setData := func(data map[string][]byte) {
		t.Helper()
		secret := c.secret(t, key)
		secret.Data = data
		expect.NoError(t, c.Client.Update(t.Context(), secret))
	}
	c.awaitEvent(t, realm, corev1.EventTypeNormal, "RealmKeyMade", good.Name)

	first := c.startLeader(t, noLease)
	c.requireUntouched(t, good)
	for _, data := range []map[string][]byte{nil, compiled.Encode(compiled.NewRealmKey())} {
		setData(data)
		c.awaitRestored(t, good)
	}
	c.patch(t, secretOf(key), "{immutable: true, stringData: {sha256: x}}")
	c.awaitRestored(t, good)
	c.awaitEvent(t, realm, corev1.EventTypeWarning, "Repaired", good.Name)

	// It is kept, and repaired, with no Realm.
	c.remove(t, resource(realm))
	c.awaitNoSecret(t, realm)
	c.remove(t, secretOf(key))
	c.awaitRestored(t, good)
	expect.NoError(t, first.Stop())

	// With no copy in memory, damage waits for the admin.
	damaged := secretOf(key)
	c.patch(t, damaged, "stringData: {sha256: x}")
	c.kubectl(t, "apply", "-f", c.Root+"/config/samples/realm.yaml")
	second := c.startLeader(t, noLease)
	c.awaitReason(t, realm, v1alpha1.ReasonRealmKeyUnusable, good.Name, "restore it from a backup")
	inForce[*compiled.Realm](t, c, realm)
	c.requireUntouched(t, damaged)
	setData(good.Data)
	c.awaitReason(t, realm, v1alpha1.ReasonCompiled)
	c.remove(t, secretOf(key))
	c.awaitRestored(t, good)
	expect.NoError(t, second.Stop())

	c.remove(t, secretOf(key))
	c.startLeader(t, noLease)
	c.awaitEvent(t, realm, corev1.EventTypeWarning, "RealmKeyMade", "was missing")
	fresh := secretOf(key)
	c.patch(t, fresh, "{immutable: true}")
	c.patch(t, resource(realm), "spec: {maxSessionAge: 11h}")
	c.awaitReason(t, realm, v1alpha1.ReasonCompiled)
	c.requireUntouched(t, fresh)
	if bytes.Equal(fresh.Data["compiled.json"], good.Data["compiled.json"]) {
		t.Error("the key is not random")
	}
}

//go:build e2e

package operator_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/wait"
)

func testSamples(t *testing.T, c *cluster) {
	c.kubectl(t, "wait", "sealgate", "--all", "--all-namespaces", "--for=condition=Ready", "--timeout", wait.Patience.String())
	table := c.kubectl(t, "get", "sgkeys,sgdevices,sgrealm,sgdomain,sgpolicy", "--all-namespaces")
	for _, row := range []string{
		`keystore.sealgate.io/public +5m +3 +\d\w+ +True +Compiled`,
		`devicepolicy.sealgate.io/default +Enforce +true +True +Compiled`,
		`realm.sealgate.io/default +https://login.example.com +True +Compiled`,
		`trusteddomain.sealgate.io/example-com +example.com +\["shop"\] +Host +True +Compiled`,
		`authpolicy.sealgate.io/web +\["shop.example.com"\] +Enforce +True +Compiled`,
	} {
		if !regexp.MustCompile(row).MatchString(table) {
			t.Errorf("no row matches %s in:\n%s", row, table)
		}
	}

	secrets := strings.Fields(c.kubectl(t, "get", "secrets", "--all-namespaces", "--field-selector", "type="+compiled.SecretType,
		"-o", "jsonpath={range .items[*]}{.metadata.namespace}/{.metadata.name} {end}"))
	if !slices.Equal(secrets, []string{
		"sealgate/sealgate-authpolicy-shop.web", "sealgate/sealgate-devicepolicy-default",
		"sealgate/sealgate-keystore-private", "sealgate/sealgate-keystore-public",
		"sealgate/sealgate-realm-default", "sealgate/sealgate-realmkey-default", "sealgate/sealgate-trusteddomain-example-com",
	}) {
		t.Errorf("the compiled Secrets are %v", secrets)
	}
	c.awaitEvent(t, policyRef("shop/web"), corev1.EventTypeNormal, "Compiled")
	if help := c.kubectl(t, "explain", "sgpolicy.spec.rules.paths.prefix"); !strings.Contains(help, "whole segments") {
		t.Errorf("kubectl explain says:\n%s", help)
	}
}

// testRealm runs alone, because every policy depends on the Realm.
func testRealm(t *testing.T, c *cluster) {
	realm, users := compiled.RealmRef(), secretNamed("users")
	expect.NoError(t, c.read(t, users))
	users.ResourceVersion, users.UID = "", ""
	awaitUsers := func(reason v1alpha1.Reason, want string) {
		t.Helper()
		c.awaitReason(t, realm, reason)
		wait.Until(t, "the users are "+want, func() error {
			var names []string
			for _, user := range inForce[*compiled.Realm](t, c, realm).Sources[0].Users {
				names = append(names, user.Username)
			}
			if strings.Join(names, " ") != want {
				return fmt.Errorf("they are %v", names)
			}
			return nil
		})
	}
	setUsers := func(list string) {
		t.Helper()
		c.patch(t, secretNamed("users"), fmt.Sprintf("stringData: {users.yaml: %q}", list))
	}
	awaitUsers(v1alpha1.ReasonCompiled, "alice")
	setUsers(strings.ReplaceAll(string(users.Data["users.yaml"]), "alice", "bob"))
	awaitUsers(v1alpha1.ReasonCompiled, "bob")
	setUsers("- username: [")
	awaitUsers(v1alpha1.ReasonInvalidSecret, "bob")
	c.remove(t, users)
	awaitUsers(v1alpha1.ReasonSecretNotFound, "")
	expect.NoError(t, c.Client.Create(t.Context(), users))
	awaitUsers(v1alpha1.ReasonCompiled, "alice")

	c.patch(t, resource(realm), "spec: {keyStores: {public: late}}")
	c.awaitReason(t, realm, v1alpha1.ReasonKeyStoreNotFound, "spec.keyStores.public", "last good version")
	c.keyStore(t, "late", "1h")
	c.awaitReason(t, realm, v1alpha1.ReasonCompiled)

	c.remove(t, resource(realm))
	c.awaitReason(t, policyRef("shop/web"), v1alpha1.ReasonRealmNotFound)
	c.awaitNoSecret(t, realm)
	c.kubectl(t, "apply", "-f", c.Root+"/config/samples/realm.yaml")
	c.awaitHosts(t, policyRef("shop/web"), v1alpha1.ReasonCompiled, "shop.example.com")
}

// An app team cannot trust a domain for itself, or reach the admin's resources by taking their names.
func testWrongNamespace(t *testing.T, c *cluster) {
	for ref, spec := range map[compiled.Ref]string{
		{Kind: compiled.KindKeyStore, Name: "private"}:          "{rotationInterval: 1s, keys: 2}",
		{Kind: compiled.KindTrustedDomain, Name: "example-com"}: "{domain: mine.test, allowedNamespaces: [red]}",
		{Kind: compiled.KindDevicePolicy, Name: "default"}:      "{}",
		compiled.RealmRef(): "{portalURL: 'https://mine.test', keyStores: {private: private, public: public}, " + localUsers + "}",
	} {
		before := c.secret(t, ref)
		stray := c.apply(t, compiled.Ref{Kind: ref.Kind, Namespace: "red", Name: ref.Name}, spec)
		c.awaitReason(t, stray, v1alpha1.ReasonWrongNamespace, "move it to sealgate")
		if c.secret(t, ref).ResourceVersion != before.ResourceVersion {
			t.Errorf("%s changed the Secret of %s", stray, ref)
		}
	}
	c.awaitHosts(t, c.policy(t, "red/mine", "app.mine.test"), v1alpha1.ReasonHostNotTrusted)
}

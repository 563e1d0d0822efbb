//go:build e2e

package chart_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	networkingv1 "k8s.io/api/networking/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/wait"
)

// shop is an app with a policy like the one in the chart's notes.
const shop = `{apiVersion: networking.k8s.io/v1, kind: IngressClass, metadata: {name: nginx}, spec: {controller: k8s.io/ingress-nginx}}
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata: {name: shop, namespace: apps}
spec:
  ingressClassName: nginx
  rules:
  - host: shop.corp.test
    http: {paths: [{path: /, pathType: Prefix, backend: {service: {name: shop, port: {number: 80}}}}]}
---
apiVersion: sealgate.io/v1alpha1
kind: AuthPolicy
metadata: {name: shop, namespace: apps}
spec:
  targetRefs: [{group: networking.k8s.io, kind: Ingress, name: shop}]
  rules: [{allow: {authenticated: true}}]`

// TestRelease follows one release through its life. Its namespace is not the
// default, so that a "sealgate" left in the chart shows.
func TestRelease(t *testing.T) {
	t.Parallel()
	s := newSite(t, newCluster(t, "auth"))
	s.apply(t, restrictedNamespace("auth"), restrictedNamespace("apps"), s.users())
	values := fmt.Sprintf("--set=portalURL=%s,domain=corp.test,users.secretName=users", s.portal)

	t.Log("install")
	notes := s.helm(t, "install", "sealgate", olderChart(t), values)
	expect.Contains(t, notes, s.portal, "kubectl -n auth wait realms.sealgate.io/default", "kind: AuthPolicy")
	if strings.Contains(notes, "create secret") {
		t.Errorf("the notes ask for a Secret that exists:\n%s", notes)
	}
	s.apply(t, shop)
	s.start(t)
	s.wantWired(t)
	alice := s.signedIn(t)
	expect.Contains(t, s.server.exec(t, "admin", "users"), "alice")
	stranger, refusal := s.signIn(t, "wrong")
	if refusal.Status != http.StatusUnauthorized {
		t.Errorf("a wrong password: %v", refusal)
	}
	s.wantOut(t, stranger)
	t.Run("rights", func(t *testing.T) { testRights(t, s.cluster) })
	t.Run("teams' rights", func(t *testing.T) { testTeamsRights(t, s.cluster) })
	lasting := s.lasting(t)

	// The domain is narrower than corp.test's, which allows every namespace.
	const optional = `--set-json=extraTrustedDomains=[{"domain": "pay.corp.test", "allowedNamespaces": ["pay"]}],devicePolicy={"recognition": {"mode": "Observe"}}`

	t.Log("upgrade, with a value that the installed CRD does not have")
	s.helm(t, "upgrade", "sealgate", chart, values, "--set=realm.branding.name=Upgraded", optional)
	if hooks := parse(t, s.helm(t, "get", "hooks", "sealgate")); len(hooks) != 1 {
		t.Errorf("%d CRDs were applied, and only one had changed", len(hooks))
	}
	s.awaitReady(t)
	s.stop(t)
	s.start(t)
	s.wantIn(t, alice)
	expect.Contains(t, alice.Open(s.portal).Text(), "Upgraded")
	// Not earlier: even a refused install applies the chart's CRDs.
	t.Run("a second release is refused", func(t *testing.T) {
		_, err := helm(t, s.Kubeconfig, "install", "other", chart, "--namespace=apps", required)
		wantRefusal(t, err, "ClusterRole", "cannot be imported")
	})

	t.Log("roll back")
	s.helm(t, "rollback", "sealgate", "1")
	s.wantNoOptional(t)
	s.wantIn(t, alice)

	t.Log("uninstall, under a running operator")
	s.helm(t, "upgrade", "sealgate", chart, values, optional)
	s.awaitReady(t)
	before := s.lasting(t)
	expect.Contains(t, strings.Join(before, " "), "TrustedDomain/pay.corp.test/", "DevicePolicy/default/")
	s.operator.wantNothingForbidden(t)
	expect.NoError(t, s.proxy.Stop())
	s.server.stop(t)
	s.helm(t, "uninstall", "sealgate")
	// Its account is gone, so it may have lost its Lease and failed already.
	t.Log("the operator ended with:", s.operator.Stop())
	s.wantKept(t, before)
	left := s.kubectl(t, "get", "deployments,services,ingresses,serviceaccounts,roles,rolebindings,clusterroles,clusterrolebindings", "--namespace=auth",
		"--selector=app.kubernetes.io/managed-by=Helm", "--output=name")
	if left != "" {
		t.Errorf("not everything was removed:\n%s", left)
	}

	t.Log("install again")
	s.helm(t, "install", "sealgate", chart, values, "--set=realm.branding.name=Reinstalled", optional)
	s.start(t)
	s.wantIn(t, alice)
	expect.Contains(t, alice.Open(s.portal).Text(), "Reinstalled")
	s.wantOut(t, stranger)
	s.wantKept(t, slices.Concat(lasting, before))

	t.Log("upgrade, without the optional values")
	s.helm(t, "upgrade", "sealgate", chart, values)
	s.wantNoOptional(t)
	s.stop(t)
}

func (c *cluster) wantKept(t *testing.T, objects []string) {
	t.Helper()
	now := c.lasting(t)
	for _, object := range objects {
		if !slices.Contains(now, object) {
			t.Errorf("%s was deleted on the way", object)
		}
	}
}

func (c *cluster) wantNoOptional(t *testing.T) {
	t.Helper()
	if left := c.kubectl(t, "get", "sgdomain/pay.corp.test", "devicepolicies.sealgate.io/default", "--namespace", c.namespace, "--ignore-not-found"); left != "" {
		t.Errorf("the values no longer have these:\n%s", left)
	}
}

// olderChart is the chart as if the Realm had no branding yet.
func olderChart(t *testing.T) string {
	dir := t.TempDir()
	expect.NoError(t, os.CopyFS(dir, os.DirFS(chart)))
	path := filepath.Join(dir, "crds", "sealgate.io_realms.yaml")
	content, err := os.ReadFile(path)
	expect.NoError(t, err)
	crd := parse(t, string(content))["CustomResourceDefinition/realms.sealgate.io"].Object
	version := crd["spec"].(map[string]any)["versions"].([]any)[0].(map[string]any)
	unstructured.RemoveNestedField(version, "schema", "openAPIV3Schema", "properties", "spec", "properties", "branding")
	content, err = yaml.Marshal(crd)
	expect.NoError(t, err)
	expect.NoError(t, os.WriteFile(path, content, 0o600))
	return dir
}

// lasting names, with their UIDs, the objects that hold keys, data or policy.
// An operator that saw a KeyStore go, however briefly, would delete its keys.
func (c *cluster) lasting(t *testing.T) []string {
	t.Helper()
	list := c.kubectl(t, "get", "crds,sealgate,secrets,persistentvolumeclaims", "--all-namespaces",
		`--output=jsonpath={range .items[*]}{.kind}/{.metadata.name}/{.metadata.uid} {end}`)
	expect.Contains(t, list, "KeyStore/private/", "Secret/sealgate-keystore-private/", "PersistentVolumeClaim/", "AuthPolicy/shop/")
	return slices.DeleteFunc(strings.Fields(list), func(object string) bool { return strings.HasPrefix(object, "Secret/sh.helm.") })
}

// wantWired shows that the operator's flags name the chart's own Service.
func (s *site) wantWired(t *testing.T) {
	t.Helper()
	const want = "http://sealgate.auth.svc.cluster.local:9000/check/nginx/apps/shop"
	wait.Until(t, "the Ingress is wired", func() error {
		var ingress networkingv1.Ingress
		expect.NoError(t, s.Client.Get(t.Context(), client.ObjectKey{Namespace: "apps", Name: "shop"}, &ingress))
		if got := ingress.Annotations["nginx.ingress.kubernetes.io/auth-url"]; !strings.HasPrefix(got, want) {
			return fmt.Errorf("auth-url is %q, want %q", got, want)
		}
		return nil
	})
}

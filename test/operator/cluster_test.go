//go:build e2e

package operator_test

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/test/internal/controlplane"
	"github.com/sealgate/sealgate/test/internal/expect"
)

// home is Sealgate's namespace.
const home = "sealgate"

type cluster struct {
	*controlplane.ControlPlane
	operatorKubeconfig string
}

func newCluster(t *testing.T) *cluster {
	c := &cluster{ControlPlane: controlplane.New(t)}
	var err error
	c.operatorKubeconfig, err = c.OperatorKubeconfig()
	expect.NoError(t, err)
	for _, name := range []string{"shop", "red", "blue"} {
		namespace := &corev1.Namespace{}
		namespace.Name = name
		expect.NoError(t, c.Client.Create(t.Context(), namespace))
	}
	return c
}

func (c *cluster) kubectl(t *testing.T, args ...string) string {
	t.Helper()
	output, err := c.Kubectl("", args...)
	expect.NoError(t, err)
	return output
}

// resource returns an object with nothing but ref's kind and name.
func resource(ref compiled.Ref) *unstructured.Unstructured {
	object := &unstructured.Unstructured{}
	object.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind(string(ref.Kind)))
	object.SetNamespace(cmp.Or(ref.Namespace, home))
	object.SetName(ref.Name)
	return object
}

// apply creates a resource, or replaces its spec, which is YAML.
func (c *cluster) apply(t *testing.T, ref compiled.Ref, spec string) compiled.Ref {
	t.Helper()
	object := resource(ref)
	var fields map[string]any
	expect.NoError(t, yaml.Unmarshal([]byte(spec), &fields))
	object.Object["spec"] = fields
	expect.NoError(t, c.Client.Apply(t.Context(), client.ApplyConfigurationFromUnstructured(object), client.FieldOwner("test"), client.ForceOwnership))
	return ref
}

// keyStore is removed after the test, so that a fast one does not go on rotating.
func (c *cluster) keyStore(t *testing.T, name, interval string) compiled.Ref {
	t.Helper()
	ref := compiled.Ref{Kind: compiled.KindKeyStore, Name: name}
	t.Cleanup(func() { expect.NoError(t, client.IgnoreNotFound(c.Client.Delete(context.Background(), resource(ref)))) })
	return c.apply(t, ref, fmt.Sprintf("{rotationInterval: %s, keys: 3}", interval))
}

// domain is named after its DNS name.
func (c *cluster) domain(t *testing.T, domain string, namespaces ...string) compiled.Ref {
	t.Helper()
	ref := compiled.Ref{Kind: compiled.KindTrustedDomain, Name: domain}
	c.apply(t, ref, fmt.Sprintf("{domain: %s, allowedNamespaces: [%s]}", domain, strings.Join(namespaces, ",")))
	c.awaitReason(t, ref, v1alpha1.ReasonCompiled)
	return ref
}

func policyRef(id string) compiled.Ref {
	namespace, name, _ := strings.Cut(id, "/")
	return compiled.Ref{Kind: compiled.KindAuthPolicy, Namespace: namespace, Name: name}
}

// policy admits every user to hosts. id is "namespace/name".
func (c *cluster) policy(t *testing.T, id string, hosts ...string) compiled.Ref {
	t.Helper()
	return c.apply(t, policyRef(id), fmt.Sprintf(`{hosts: ["%s"], rules: [{allow: {authenticated: true}}]}`, strings.Join(hosts, `","`)))
}

func (c *cluster) remove(t *testing.T, object client.Object) {
	t.Helper()
	expect.NoError(t, c.Client.Delete(t.Context(), object))
}

// patch applies a merge patch that is written in YAML.
func (c *cluster) patch(t *testing.T, object client.Object, patch string) {
	t.Helper()
	data, err := yaml.YAMLToJSON([]byte(patch))
	expect.NoError(t, err)
	expect.NoError(t, c.Client.Patch(t.Context(), object, client.RawPatch(types.MergePatchType, data)))
}

func (c *cluster) askForEmergencyRotation(t *testing.T, store compiled.Ref, token string) {
	t.Helper()
	c.patch(t, resource(store), fmt.Sprintf("metadata: {annotations: {%s: %q}}", v1alpha1.EmergencyRotationAnnotation, token))
}

func secretNamed(name string) *corev1.Secret {
	secret := &corev1.Secret{}
	secret.Namespace, secret.Name = home, name
	return secret
}

func secretOf(ref compiled.Ref) *corev1.Secret { return secretNamed(ref.SecretName()) }

// read fills in an object that has its name.
func (c *cluster) read(t *testing.T, object client.Object) error {
	return c.Client.Get(t.Context(), client.ObjectKeyFromObject(object), object)
}

func (c *cluster) secret(t *testing.T, ref compiled.Ref) *corev1.Secret {
	t.Helper()
	secret := secretOf(ref)
	expect.NoError(t, c.read(t, secret))
	return secret
}

// inForce reads a compiled Secret as a server would.
func inForce[T compiled.Object](t *testing.T, c *cluster, ref compiled.Ref) T {
	t.Helper()
	secret := c.secret(t, ref)
	object, err := compiled.Decode(secret.Name, secret.Data)
	expect.NoError(t, err)
	return object.(T)
}

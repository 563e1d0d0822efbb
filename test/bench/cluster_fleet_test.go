//go:build bench

package bench

import (
	"fmt"
	"testing"

	"golang.org/x/sync/errgroup"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/sealgate/sealgate/test/internal/stack"
)

// policyForm is how a policy says what it protects.
type policyForm string

const (
	withHosts      policyForm = "hosts"
	withTargetRefs policyForm = "targetRefs"
)

const appsPerNamespace = 10

// fleet is a cluster with many apps, each with a host and a policy of its own.
type fleet struct {
	*stack.Stack
	t             *testing.T
	apps          []*fleetApp
	operatorAdmin string
	// edited counts edits, so that each goes to the next app.
	edited int
}

type fleetApp struct {
	form            policyForm
	namespace, name string
	// statusIsPublic is what an edit changes.
	statusIsPublic bool
}

// newFleet leaves the operator stopped, with none of the policies seen.
func newFleet(t *testing.T, form policyForm, size int) *fleet {
	domain := stack.Domain("one.test", "")
	domain.Body = `domain: one.test, allowedNamespaces: ["*"]`
	f := &fleet{t: t, Stack: stack.Start(t, stack.Options{Cluster: true, NoNginx: true, Manifests: []stack.Manifest{
		// No key rotates meanwhile, so every write of a Secret is a policy's.
		stack.KeyStore("private", "24h", 4), stack.KeyStore("public", "24h", 3),
		stack.Users(stack.User{Username: "alice", Groups: []string{"staff"}}), domain,
	}})}
	f.must(f.Operator.Stop())

	shared := []string{`{apiVersion: networking.k8s.io/v1, kind: IngressClass, metadata: {name: nginx}, spec: {controller: k8s.io/ingress-nginx}}`}
	var own []string
	for i := range size {
		app := &fleetApp{form: form, namespace: fmt.Sprint("team-", i/appsPerNamespace), name: fmt.Sprint("app-", i)}
		if i%appsPerNamespace == 0 {
			shared = append(shared, fmt.Sprintf(`{apiVersion: v1, kind: Namespace, metadata: {name: %s}}`, app.namespace))
		}
		if own = append(own, app.policy()); form == withTargetRefs {
			own = append(own, app.ingress())
		}
		f.apps = append(f.apps, app)
	}
	f.applyAll(shared)
	f.applyAll(own)
	return f
}

func (f *fleet) must(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func (f *fleet) applyAll(manifests []string) {
	var group errgroup.Group
	group.SetLimit(8)
	for _, manifest := range manifests {
		group.Go(func() error { return f.applyByRequest(manifest) })
	}
	f.must(group.Wait())
}

// applyByRequest sends the request that "kubectl apply --server-side" would.
func (f *fleet) applyByRequest(manifest string) error {
	var object unstructured.Unstructured
	if err := yaml.Unmarshal([]byte(manifest), &object); err != nil {
		return err
	}
	return f.Cluster.Client.Apply(f.t.Context(), client.ApplyConfigurationFromUnstructured(&object), client.FieldOwner("bench"), client.ForceOwnership)
}

func (f *fleet) applyByKubectl(manifest string) error {
	_, err := f.Cluster.Kubectl("---\n"+manifest, "apply", "-f", "-")
	return err
}

func (a *fleetApp) host() string { return a.name + ".one.test" }

func (a *fleetApp) checkPath() string { return "/check/nginx/" + a.namespace + "/" + a.name }

func (a *fleetApp) policy() string {
	protects, public := "hosts: ["+a.host()+"]", "{exact: /healthz}"
	if a.form == withTargetRefs {
		protects = "targetRefs: [{kind: Ingress, name: " + a.name + "}]"
	}
	if a.statusIsPublic {
		public += ", {exact: /status}"
	}
	return fmt.Sprintf(`{apiVersion: sealgate.io/v1alpha1, kind: AuthPolicy, metadata: {namespace: %[1]s, name: %s}, spec: {%s, rules: [
  {paths: [%s], public: true},
  {paths: [{prefix: /admin}], allow: {groups: [%[1]s-admins]}},
  {allow: {groups: [staff]}}]}}`, a.namespace, a.name, protects, public)
}

func (a *fleetApp) ingress() string {
	return fmt.Sprintf(`{apiVersion: networking.k8s.io/v1, kind: Ingress, metadata: {namespace: %s, name: %s}, spec: {ingressClassName: nginx, rules: [
  {host: %s, http: {paths: [{path: /, pathType: Prefix, backend: {service: {name: %[2]s, port: {number: 80}}}}]}}]}}`, a.namespace, a.name, a.host())
}

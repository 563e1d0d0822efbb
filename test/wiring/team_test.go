//go:build e2e

package wiring_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	eventsv1 "k8s.io/api/events/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/test/internal/wait"
)

const (
	nginxPrefix = "nginx.ingress.kubernetes.io/"
	authURL     = nginxPrefix + "auth-url"
	middlewares = "traefik.ingress.kubernetes.io/router.middlewares"
	everyone    = "rules: [{allow: {authenticated: true}}]"
)

var authPolicy = wiring.Kind{GroupVersionResource: v1alpha1.GroupVersion.WithResource("authpolicies"), Name: "AuthPolicy"}

// team works in a namespace of its own.
type team struct {
	*testing.T
	*cluster
	namespace string
}

func (c *cluster) newTeam(t *testing.T, namespace string) team {
	t.Helper()
	team{t, c, ""}.apply(wiring.Kind{GroupVersionResource: corev1.SchemeGroupVersion.WithResource("namespaces"), Name: "Namespace"}, namespace, "")
	return team{t, c, namespace}
}

// host is a name that no other team uses.
func (t team) host(label string) string { return t.namespace + "-" + label + ".one.test" }

func (t team) object(kind wiring.Kind, name string) *unstructured.Unstructured {
	return wiring.Object{Kind: kind, Namespace: t.namespace, Name: name}.Manifest()
}

// apply takes an object's other fields as the inside of a YAML flow mapping. It
// does not force, so it fails if the operator has come to own one of them.
func (t team) apply(kind wiring.Kind, name, fields string, annotations ...string) {
	t.Helper()
	object := t.object(kind, name)
	must(t.T, yaml.Unmarshal([]byte("{"+fields+"}"), &object.Object))
	for pair := range slices.Chunk(annotations, 2) {
		must(t.T, unstructured.SetNestedField(object.Object, pair[1], "metadata", "annotations", pair[0]))
	}
	must(t.T, t.Client.Apply(t.Context(), client.ApplyConfigurationFromUnstructured(object), client.FieldOwner("team")))
}

func (t team) patch(kind wiring.Kind, name, fields string) {
	t.Helper()
	patch, err := yaml.YAMLToJSON([]byte("{" + fields + "}"))
	must(t.T, err)
	must(t.T, t.Client.Patch(t.Context(), t.object(kind, name), client.RawPatch(types.MergePatchType, patch)))
}

func (t team) remove(kind wiring.Kind, name string) {
	t.Helper()
	must(t.T, t.Client.Delete(t.Context(), t.object(kind, name)))
}

func (t team) ingress(name, class string, hosts []string, annotations ...string) {
	t.Helper()
	var rules []string
	for _, host := range hosts {
		rules = append(rules, fmt.Sprintf("{host: %q, http: {paths: [{path: /%s, pathType: Prefix, backend: {service: {name: app, port: {number: 80}}}}]}}", host, strings.TrimPrefix(name, "web")))
	}
	t.apply(wiring.Ingress, name, fmt.Sprintf("spec: {ingressClassName: %s, rules: [%s]}", class, strings.Join(rules, ",")), annotations...)
}

// policy takes its targets as KIND/NAME.
func (t team) policy(name, fields string, targets ...string) {
	t.Helper()
	var refs []string
	for _, target := range targets {
		kind, name, _ := strings.Cut(target, "/")
		refs = append(refs, fmt.Sprintf("{kind: %s, name: %s}", kind, name))
	}
	if len(refs) > 0 {
		fields += ", targetRefs: [" + strings.Join(refs, ",") + "]"
	}
	t.apply(authPolicy, name, "spec: {"+fields+"}")
}

func (t team) annotations(ingress string) map[string]string {
	t.Helper()
	object := t.object(wiring.Ingress, ingress)
	must(t.T, t.Client.Get(t.Context(), client.ObjectKeyFromObject(object), object))
	return object.GetAnnotations()
}

// awaitAnnotation looks at the Ingress web.
func (t team) awaitAnnotation(key string, parts ...string) {
	t.Helper()
	wait.Until(t, "the Ingress has "+key, func() error { return contains(t.annotations("web")[key], parts...) })
}

// await waits for a policy's "REASON PROTECTED", such as "Compiled 1/1", and for parts of Ready's message.
func (t team) await(name, want string, parts ...string) (status v1alpha1.AuthPolicyStatus) {
	t.Helper()
	wait.Until(t, name+" is "+want, func() error {
		var policy v1alpha1.AuthPolicy
		must(t.T, t.Client.Get(t.Context(), client.ObjectKey{Namespace: t.namespace, Name: name}, &policy))
		status = policy.Status
		ready := meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionReady)
		if ready == nil || status.ObservedGeneration != policy.Generation || strings.TrimSpace(ready.Reason+" "+status.Protected) != want {
			return fmt.Errorf("its status is %+v", status)
		}
		return contains(ready.Message, parts...)
	})
	return status
}

// made lists the operator's objects of a kind for one of the team's policies.
func (t team) made(kind wiring.Kind, policy string) []unstructured.Unstructured {
	t.Helper()
	var list unstructured.UnstructuredList
	list.SetGroupVersionKind(kind.GroupVersion().WithKind(kind.Name + "List"))
	must(t.T, t.Client.List(t.Context(), &list, client.HasLabels{"sealgate.io/wiring"}))
	return slices.DeleteFunc(list.Items, func(o unstructured.Unstructured) bool {
		return o.GetAnnotations()["sealgate.io/policy"] != t.namespace+"/"+policy
	})
}

// awaitMade waits for that many objects, whose YAML together holds the parts.
func (t team) awaitMade(kind wiring.Kind, policy string, count int, parts ...string) (objects []unstructured.Unstructured) {
	t.Helper()
	wait.Until(t, fmt.Sprintf("%s has %d of %s", policy, count, kind.Name), func() error {
		objects = t.made(kind, policy)
		var text []byte
		for _, object := range objects {
			if len(object.GetOwnerReferences()) > 0 {
				t.Fatalf("%s could be garbage-collected", object.GetName())
			}
			object.SetManagedFields(nil)
			document, err := yaml.Marshal(object.Object)
			must(t.T, err)
			text = append(text, document...)
		}
		if len(objects) != count {
			return fmt.Errorf("it has %d:\n%s", len(objects), text)
		}
		return contains(string(text), parts...)
	})
	return objects
}

func (t team) awaitEvent(reason, regarding string, parts ...string) {
	t.Helper()
	wait.Until(t, "there is an event "+reason, func() error {
		var events eventsv1.EventList
		must(t.T, t.Client.List(t.Context(), &events, client.InNamespace(t.namespace)))
		for _, event := range events.Items {
			if event.Reason == reason && event.Regarding.Kind+"/"+event.Regarding.Name == regarding && contains(event.Note, parts...) == nil {
				return nil
			}
		}
		return fmt.Errorf("none of %d events is about %s and says %q", len(events.Items), regarding, parts)
	})
}

func (t team) unwire(args ...string) (string, error) {
	return t.sealgate(t.T, append([]string{"unwire", "-n", t.namespace}, args...)...)
}

// mustUnwire opens a route.
func (t team) mustUnwire(args ...string) {
	t.Helper()
	if output, err := t.unwire(args...); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
}

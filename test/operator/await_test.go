//go:build e2e

package operator_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/wait"
)

// awaitStatus waits until the status describes the present spec and passes check.
func awaitStatus[S any](t *testing.T, c *cluster, ref compiled.Ref, what string, check func(S) bool) (status S) {
	t.Helper()
	wait.Until(t, ref.String()+" "+what, func() error {
		object := resource(ref)
		expect.NoError(t, c.read(t, object))
		fields, _ := object.Object["status"].(map[string]any)
		status = *new(S)
		expect.NoError(t, runtime.DefaultUnstructuredConverter.FromUnstructured(fields, &status))
		if fields["observedGeneration"] != object.GetGeneration() || !check(status) {
			return fmt.Errorf("at generation %d its status is %v", object.GetGeneration(), fields)
		}
		return nil
	})
	return status
}

// awaitReason also requires the message to hold each of the phrases.
func (c *cluster) awaitReason(t *testing.T, ref compiled.Ref, reason v1alpha1.Reason, phrases ...string) {
	t.Helper()
	awaitStatus(t, c, ref, fmt.Sprintf("is %s, saying %q", reason, phrases), func(status v1alpha1.Status) bool {
		ready := meta.FindStatusCondition(status.Conditions, v1alpha1.ConditionReady)
		return ready != nil && ready.Reason == string(reason) && ready.ObservedGeneration == status.ObservedGeneration &&
			(ready.Status == metav1.ConditionTrue) == (reason == v1alpha1.ReasonCompiled) && containsAll(ready.Message, phrases...)
	})
}

// awaitHosts waits for a policy's reason, and requires its status and its Secret to hold just these hosts.
func (c *cluster) awaitHosts(t *testing.T, ref compiled.Ref, reason v1alpha1.Reason, hosts ...string) {
	t.Helper()
	c.awaitReason(t, ref, reason)
	awaitStatus(t, c, ref, fmt.Sprint("holds ", hosts), func(status v1alpha1.AuthPolicyStatus) bool { return slices.Equal(status.Hosts, hosts) })
	if held := inForce[*compiled.AuthPolicy](t, c, ref).Hosts; !slices.Equal(held, hosts) {
		t.Fatalf("the Secret of %s holds %v, want %v", ref, held, hosts)
	}
}

func (c *cluster) awaitEvent(t *testing.T, ref compiled.Ref, eventType, reason string, phrases ...string) {
	t.Helper()
	wait.Until(t, fmt.Sprintf("%s has a %s event %s, saying %q", ref, eventType, reason, phrases), func() error {
		var events corev1.EventList
		expect.NoError(t, c.Client.List(t.Context(), &events, client.InNamespace(resource(ref).GetNamespace()),
			client.MatchingFields{"involvedObject.kind": string(ref.Kind), "involvedObject.name": ref.Name}))
		var seen []string
		for _, event := range events.Items {
			if event.Type == eventType && event.Reason == reason && containsAll(event.Message, phrases...) {
				return nil
			}
			seen = append(seen, event.Reason+": "+event.Message)
		}
		return fmt.Errorf("it has %q", seen)
	})
}

func (c *cluster) awaitNoSecret(t *testing.T, ref compiled.Ref) {
	t.Helper()
	wait.Until(t, "the Secret of "+ref.String()+" is gone", func() error {
		if err := c.read(t, secretOf(ref)); !apierrors.IsNotFound(err) {
			return fmt.Errorf("reading it gives the error %v", err) //nolint:errorlint // It may be nil.
		}
		return nil
	})
}

func containsAll(text string, phrases ...string) bool {
	return !slices.ContainsFunc(phrases, func(phrase string) bool { return !strings.Contains(text, phrase) })
}

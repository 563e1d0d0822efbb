package controllers

import (
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/internal/probe"
	"github.com/sealgate/sealgate/internal/compiled"
)

// probeSources has the sources of a compiled Realm probed. inForce may be nil.
func (c *core) probeSources(ref compiled.Ref, inForce compiled.Object) []probe.Verdict {
	// A Realm in another namespace must neither start probes nor stop the real one's.
	if ref.Ignored() {
		return nil
	}
	if realm, ok := inForce.(*compiled.Realm); ok {
		return c.prober.Follow(realm.Sources)
	}
	return c.prober.Follow(nil)
}

// setSourcesCondition returns an event if there is news.
func setSourcesCondition(realm *v1alpha1.Realm, verdicts []probe.Verdict) []notice {
	conditions := &realm.Status.Conditions
	if len(verdicts) == 0 {
		meta.RemoveStatusCondition(conditions, v1alpha1.ConditionSourcesAvailable)
		return nil
	}
	next := probe.Condition(verdicts, realm.Generation)
	old := meta.FindStatusCondition(*conditions, next.Type)
	pending := next.Status == metav1.ConditionUnknown
	// The last answer stands until there is a new one, so that a restart writes nothing.
	if pending && old != nil && old.ObservedGeneration == realm.Generation {
		return nil
	}
	isNews := !pending && (old == nil || old.Message != next.Message)
	meta.SetStatusCondition(conditions, next)
	if !isNews {
		return nil
	}
	return []notice{conditionNotice(next, "Probe")}
}

package doctor

import (
	"errors"
	"maps"
	"slices"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

// sharedFields is what the five kinds share. It has no unexported field, on which the decoder would panic.
type sharedFields struct {
	Kind              compiled.Kind `json:"kind"`
	metav1.ObjectMeta `json:"metadata"`
	Status            v1alpha1.Status `json:"status"`
}

type resource struct {
	*sharedFields
	ref compiled.Ref
}

func (r *resource) ready() *metav1.Condition {
	return meta.FindStatusCondition(r.Status.Conditions, v1alpha1.ConditionReady)
}

// claimsReady is false for every resource that conditions reports as not in force.
func (r *resource) claimsReady() bool {
	return r.Status.ObservedGeneration == r.Generation && meta.IsStatusConditionTrue(r.Status.Conditions, v1alpha1.ConditionReady)
}

// conditions passes on a message only if it is about the spec as it is now.
func (e examination) conditions() (findings []Finding) {
	for _, r := range e.resources {
		switch ready := r.ready(); {
		case r.ref.Ignored():
			findings = append(findings, problem("%s is ignored, because it is outside Sealgate's namespace", r.ref).
				fix("move it to namespace %s, or delete it", e.Service.Namespace()))
			continue
		case ready == nil:
			findings = append(findings, problem("%s has no status: the operator has not compiled it", r.ref).fix("%s", e.askTheOperator()))
			continue
		case r.Status.ObservedGeneration != r.Generation:
			findings = append(findings, problem("%s was edited, and the operator has not compiled the edit", r.ref).fix("%s", e.askTheOperator()))
			continue
		case ready.Status != metav1.ConditionTrue:
			findings = append(findings, problem("%s is not Ready (%s)", r.ref, ready.Reason).fix("%s", ready.Message))
		}
		if sources := meta.FindStatusCondition(r.Status.Conditions, v1alpha1.ConditionSourcesAvailable); sources != nil && sources.Status == metav1.ConditionFalse {
			findings = append(findings, problem("%s has an identity source that fails", r.ref).fix("%s", sources.Message))
		}
	}
	return findings
}

// compiledSecrets compares what the servers read with the resources.
func (e examination) compiledSecrets() (findings []Finding) {
	for _, r := range e.resources {
		if r.claimsReady() && !r.ref.Ignored() && e.inForce[r.ref] == nil && e.unreadable[r.ref] == nil {
			findings = append(findings, problem("%s says that it is Ready, but its Secret %s is gone and must be compiled again", r.ref, r.ref.SecretName()).
				fix("%s", e.askTheOperator()))
		}
	}
	for _, ref := range slices.SortedFunc(maps.Keys(e.unreadable), compiled.Ref.Compare) {
		// The cause is not shown, since it may quote the Secret.
		switch {
		case errors.Is(e.unreadable[ref], compiled.ErrNewerFormat):
			findings = append(findings, problem("Secret %s was not checked, because a newer Sealgate wrote it", ref.SecretName()).fix("run the operator's version of this command"))
		case ref.Kind == compiled.KindRealmKey:
			findings = append(findings, problem("Secret %s, the realm key, is damaged", ref.SecretName()).fix("restore it from a backup"))
		default:
			findings = append(findings, problem("Secret %s is damaged and must be compiled again", ref.SecretName()).fix("%s", e.askTheOperator()))
		}
	}
	for _, ref := range slices.SortedFunc(maps.Keys(e.inForce), compiled.Ref.Compare) {
		if ref.Kind != compiled.KindRealmKey && e.resource(ref) == nil {
			findings = append(findings, problem("%s was deleted, but stays in force until its Secret is removed", ref).fix("%s", e.askTheOperator()))
		}
	}
	return findings
}

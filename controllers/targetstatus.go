package controllers

import (
	"fmt"
	"slices"

	corev1 "k8s.io/api/core/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compile"
)

func countProtected(targets []v1alpha1.TargetStatus) string {
	if len(targets) == 0 {
		return ""
	}
	open := slices.DeleteFunc(slices.Clone(targets), func(t v1alpha1.TargetStatus) bool { return t.Protected })
	return fmt.Sprintf("%d/%d", len(targets)-len(open), len(targets))
}

func targetProblems(targets []v1alpha1.TargetStatus) (problems []compile.Problem) {
	for i, target := range targets {
		if target.Reason == v1alpha1.ReasonWired {
			continue
		}
		subject := fmt.Sprintf("%s %s", target.Kind, target.Name)
		if !target.Protected {
			subject += " is not protected"
		}
		problems = append(problems, compile.Problem{Reason: target.Reason, Field: fmt.Sprintf("spec.targetRefs[%d]", i), Message: subject + ": " + target.Message})
	}
	return problems
}

// targetNotices covers what a change of Ready would not: targets that come and go.
func targetNotices(before, after []v1alpha1.TargetStatus) (notices []notice) {
	find := func(list []v1alpha1.TargetStatus, like v1alpha1.TargetStatus) int {
		return slices.IndexFunc(list, func(t v1alpha1.TargetStatus) bool { return t.Kind == like.Kind && t.Name == like.Name })
	}
	for _, target := range after {
		if i := find(before, target); target.Protected && (i < 0 || !before[i].Protected) {
			notices = append(notices, notice{corev1.EventTypeNormal, "Wired", "Wire", fmt.Sprintf("%s %s is protected on %s.", target.Kind, target.Name, target.Proxy)})
		}
	}
	for _, target := range before {
		if target.Protected && find(after, target) < 0 {
			notices = append(notices, notice{corev1.EventTypeNormal, "TargetRemoved", "Wire", fmt.Sprintf("%s %s is no longer protected by this policy.", target.Kind, target.Name)})
		}
	}
	return notices
}

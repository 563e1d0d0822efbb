package controllers

import (
	"strings"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/controllers/internal/publish"
	"github.com/sealgate/sealgate/internal/compiled"
)

// maxNote is the API server's limit on an event's text.
const maxNote = 1024

// notice is an event.
type notice struct{ eventType, reason, action, note string }

func conditionNotice(condition metav1.Condition, action string) notice {
	if condition.Status == metav1.ConditionTrue {
		return notice{corev1.EventTypeNormal, condition.Reason, action, condition.Message}
	}
	return notice{corev1.EventTypeWarning, condition.Reason, action, condition.Message}
}

func repairNotice(outcome publish.Outcome) notice {
	what := "was edited, and has been restored. Edit this resource instead."
	switch {
	case outcome.Repaired == publish.Deleted:
		what = "was deleted, and has been restored. Delete this resource instead."
	case outcome.Repaired == publish.Unreadable && outcome.Ref.Kind == compiled.KindKeyStore:
		what = "was missing or unreadable, and has been given new keys."
	case outcome.Repaired == publish.Unreadable:
		what = "could not be read, and has been compiled afresh."
	}
	return notice{corev1.EventTypeWarning, "Repaired", "Repair", "Secret " + outcome.Ref.SecretName() + " " + what}
}

func (c *core) announce(ref compiled.Ref, resource client.Object, n notice) {
	if len(n.note) > maxNote {
		n.note = strings.ToValidUTF8(n.note[:maxNote-len("...")], "") + "..."
	}
	c.events.Eventf(resource, nil, n.eventType, n.reason, n.action, "%s", n.note)
	log := c.log.Info
	if n.eventType == corev1.EventTypeWarning {
		log = c.log.Warn
	}
	log("resource event", "resource", ref.String(), "reason", n.reason, "note", n.note)
}

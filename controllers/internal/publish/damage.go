package publish

import (
	"crypto/subtle"
	"maps"

	corev1 "k8s.io/api/core/v1"

	"github.com/sealgate/sealgate/internal/compiled"
)

const (
	managedByLabel = "app.kubernetes.io/managed-by"
	managedByValue = "sealgate"
)

// Damage is what someone else did to a compiled Secret.
type Damage int

// The kinds of damage.
const (
	Intact Damage = iota
	Edited
	Deleted
	// Unreadable was done while no operator ran, so the old content is lost.
	Unreadable
)

// damageTo compares a Secret, which may be nil, with what the catalog knows.
func damageTo(stored *corev1.Secret, known compiled.Object) Damage {
	switch {
	case holds(stored, known):
		return Intact
	case stored == nil:
		return Deleted
	case known == nil && decode(stored) == nil:
		return Unreadable
	}
	return Edited
}

// holds reports whether stored is the Secret for object. Either may be nil.
func holds(stored *corev1.Secret, object compiled.Object) bool {
	if object == nil {
		return !isOurs(stored)
	}
	same := func(a, b []byte) bool { return subtle.ConstantTimeCompare(a, b) == 1 }
	return stored != nil && isUpdatable(stored) && stored.Labels[managedByLabel] == managedByValue &&
		maps.EqualFunc(stored.Data, compiled.Encode(object), same)
}

// isOurs also recognises a copy that was restored with another type.
func isOurs(stored *corev1.Secret) bool {
	if stored == nil {
		return false
	}
	if stored.Type == compiled.SecretType {
		return true
	}
	_, err := compiled.Decode(stored.Name, stored.Data)
	return err == nil && stored.Labels[managedByLabel] == managedByValue
}

// isUpdatable is false for the two faults that the API server lets no update undo.
func isUpdatable(stored *corev1.Secret) bool {
	return stored.Type == compiled.SecretType && (stored.Immutable == nil || !*stored.Immutable)
}

// decode returns nil unless stored is ours and readable.
func decode(stored *corev1.Secret) compiled.Object {
	if !isOurs(stored) {
		return nil
	}
	object, err := compiled.Decode(stored.Name, stored.Data)
	if err != nil {
		return nil
	}
	return object
}

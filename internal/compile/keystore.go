package compile

import (
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/keyring"
)

// KeyStore rotates a store's keys. New keys are random, so compiling twice
// without a Commit between gives two different rings.
func (c *Catalog) KeyStore(store *v1alpha1.KeyStore, now time.Time) Result {
	result := Result{Ref: c.RefOf(compiled.KindKeyStore, store.Namespace, store.Name)}
	if result.Ref.Ignored() {
		return c.ignored(result.Ref)
	}
	schedule := keyring.Schedule{
		// Cookies record their time in milliseconds.
		Interval: store.Spec.RotationInterval.Truncate(time.Millisecond),
		Keys:     int(store.Spec.Keys),
	}
	next := compiled.KeyStore{Name: store.Name}
	if previous, ok := c.objects[result.Ref].(*compiled.KeyStore); ok {
		next = *previous
	}
	if token := store.Annotations[v1alpha1.EmergencyRotationAnnotation]; token != "" && token != next.EmergencyToken {
		next.Ring, next.EmergencyToken = nil, token
	}
	next.Ring, result.Due = keyring.Rotate(next.Ring, schedule, now)
	result.Object = &next
	return result
}

package publish

import (
	"context"
	"errors"
	"fmt"

	corev1 "k8s.io/api/core/v1"

	"github.com/sealgate/sealgate/internal/compile"
	"github.com/sealgate/sealgate/internal/compiled"
)

// KeepRealmKey keeps the realm key's Secret as it was first read or made. It
// makes one only if wanted, and if there is no key in memory and no Secret of
// that name. FromNothing in the outcome means that it did. WriteErr holds any failure.
//
// No write stays in doubt: a create cannot replace anything, and the next call
// adopts whichever key landed.
func (p *Publisher) KeepRealmKey(ctx context.Context, wanted bool) (outcome Outcome) {
	p.mu.Lock()
	defer p.mu.Unlock()
	ctx, cancel := context.WithTimeout(ctx, turnTimeout)
	defer cancel()

	outcome.Ref = compiled.RealmKeyRef()
	outcome.WriteErr = p.keepRealmKey(ctx, wanted, &outcome)
	outcome.InForce = p.catalog.Get(outcome.Ref)
	return outcome
}

func (p *Publisher) keepRealmKey(ctx context.Context, wanted bool, outcome *Outcome) error {
	known := p.catalog.Get(outcome.Ref)
	if stored, err := p.secrets.get(ctx, p.secrets.cached, outcome.Ref); err == nil && known != nil && holdsRealmKey(stored, known) {
		return nil
	}
	stored, err := p.secrets.get(ctx, p.secrets.live, outcome.Ref)
	if err != nil {
		return err
	}
	if known == nil && stored == nil {
		if !wanted {
			return nil
		}
		key := compiled.NewRealmKey()
		if err := p.secrets.create(ctx, key); err != nil {
			return err
		}
		p.catalog.Load(key)
		outcome.FromNothing = true
		return nil
	}
	if found := decode(stored); known == nil && found != nil {
		known = found
		p.catalog.Load(found)
	}
	if holdsRealmKey(stored, known) {
		return nil
	}
	if err := whyLeftAlone(stored, known); err != nil {
		return refusal{err}
	}
	if err := p.secrets.put(ctx, stored, compile.Result{Ref: outcome.Ref, Object: known}); err != nil {
		return err
	}
	outcome.Repaired = damageTo(stored, known)
	return nil
}

// holdsRealmKey allows an immutable Secret. Undoing that takes a delete, and a
// crash just then would lose the key.
func holdsRealmKey(stored *corev1.Secret, key compiled.Object) bool {
	if stored == nil || key == nil {
		return false
	}
	return holds(stored, key) || stored.Type == compiled.SecretType && !isUpdatable(stored) && compiled.Equal(decode(stored), key)
}

// whyLeftAlone returns nil if stored may be overwritten with known. Either may be nil.
func whyLeftAlone(stored *corev1.Secret, known compiled.Object) error {
	if stored == nil {
		return nil
	}
	// The cause is left out: a decoder's words can quote key material.
	switch _, err := compiled.Decode(stored.Name, stored.Data); {
	case errors.Is(err, compiled.ErrNewerFormat):
		return compiled.ErrNewerFormat
	case !isOurs(stored):
		return fmt.Errorf("it lacks the type %s: create it again with that type if it is the realm key, and otherwise delete it", compiled.SecretType)
	case known == nil:
		return errors.New("it is damaged, and the operator has no copy: " + compiled.RealmKeyAdvice)
	}
	return nil
}

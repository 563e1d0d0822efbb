package publish

import (
	"context"
	"errors"
	"fmt"
	"slices"

	corev1 "k8s.io/api/core/v1"

	"github.com/sealgate/sealgate/internal/compile"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/keyring"
)

// write stores a result and commits it. Any failure but a plain refusal leaves
// the result in doubt: the servers may be using its keys or its hosts already.
func (p *Publisher) write(ctx context.Context, stored *corev1.Secret, result compile.Result) error {
	err := p.secrets.put(ctx, stored, result)
	if err != nil && !IsRefusal(err) {
		p.inDoubt[result.Ref.Kind] = result
		return err
	}
	delete(p.inDoubt, result.Ref.Kind)
	if err == nil {
		p.commit(result)
	}
	return err
}

// settle finishes the write that is in doubt, with the very same bytes, before
// any other of its kind. Compiling afresh instead would draw a second key for a
// slot, or give a host to a second policy. Once the Secret's version has moved,
// the first attempt can no longer land.
func (p *Publisher) settle(ctx context.Context, kind compiled.Kind) error {
	result, ok := p.inDoubt[kind]
	if !ok {
		return nil
	}
	stored, err := p.secrets.get(ctx, p.secrets.live, result.Ref)
	if err == nil && p.adoptLaterKeys(result.Ref, stored) {
		delete(p.inDoubt, kind)
	} else if err == nil {
		err = p.write(ctx, stored, result)
	}
	if err != nil && !IsRefusal(err) {
		return fmt.Errorf("finishing an earlier write for %s: %w", result.Ref, err)
	}
	// The resource may have changed since.
	p.observe(result.Ref, p.catalog.Get(result.Ref), []compiled.Ref{result.Ref})
	return nil
}

// adoptLaterKeys takes over a stored ring that carries on from the catalog's.
// That is not damage but a late write, such as the previous leader's last.
func (p *Publisher) adoptLaterKeys(ref compiled.Ref, stored *corev1.Secret) bool {
	known, isKnown := p.catalog.Get(ref).(*compiled.KeyStore)
	found, isFound := decode(stored).(*compiled.KeyStore)
	if !isKnown || !isFound || known.EmergencyToken != found.EmergencyToken {
		return false
	}
	last := known.Ring[len(known.Ring)-1]
	continues := slices.ContainsFunc(found.Ring[:len(found.Ring)-1], func(key keyring.Key) bool {
		return key.ID == last.ID && key.Start.Equal(last.Start) && key.Schedule == last.Schedule
	})
	if continues {
		p.catalog.Load(found)
	}
	return continues
}

// refusal is a write that certainly did not happen.
type refusal struct{ error }

func (r refusal) Unwrap() error { return r.error }

// IsRefusal reports whether a write failed for a cause that someone must remove.
func IsRefusal(err error) bool { return errors.As(err, &refusal{}) }

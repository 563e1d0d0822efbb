// Package publish keeps the compiled Secrets and the operator's catalog in step.
//
// The catalog is the truth, and changes only after the Secret has. One lock
// covers compiling, writing and committing, so two policies never both find a
// host free. A cache may say that there is nothing to do, but every write rests
// on live reads and is conditional on the version that was read.
package publish

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/sealgate/sealgate/internal/compile"
	"github.com/sealgate/sealgate/internal/compiled"
)

// turnTimeout bounds how long one resource can hold the lock.
const turnTimeout = 15 * time.Second

// Compiler reads a resource and its inputs through reader, and compiles it. For
// a resource that is gone it returns a Result with nothing but the Ref. It must
// not change or keep the catalog, and may be called more than once.
type Compiler func(ctx context.Context, reader client.Reader, catalog *compile.Catalog) (compile.Result, error)

// Observer learns what is in force for ref, which may be nil, and which
// resources to publish again because of it. It runs under the lock.
type Observer func(ref compiled.Ref, inForce compiled.Object, affected []compiled.Ref)

// Outcome is what became of a resource.
type Outcome struct {
	compile.Result
	// InForce is Result.Object, unless the write failed.
	InForce compiled.Object
	// WriteErr says why Result is not in force. Publish again to retry.
	WriteErr error
	// Repaired is the damage that the write undid, if any.
	Repaired Damage
	// FromNothing means that the write had no earlier version to go on from.
	FromNothing bool
}

// Publisher writes compiled Secrets. Call Load before anything else.
type Publisher struct {
	secrets secrets
	observe Observer

	mu      sync.Mutex
	catalog *compile.Catalog
	// inDoubt holds, for each kind, a write that may have happened or may yet.
	inDoubt map[compiled.Kind]compile.Result
}

// New returns a Publisher for Sealgate's namespace. cached also does the writing.
func New(namespace string, cached client.Client, live client.Reader, observe Observer) *Publisher {
	return &Publisher{
		secrets: secrets{namespace: namespace, cached: cached, live: live},
		observe: observe,
		catalog: compile.NewCatalog(namespace),
		inDoubt: map[compiled.Kind]compile.Result{},
	}
}

// Load fills the catalog from the Secrets as they are now, and lists what it
// found. One that does not decode is left for Publish to deal with.
func (p *Publisher) Load(ctx context.Context) ([]compiled.Ref, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	var list corev1.SecretList
	if err := p.secrets.live.List(ctx, &list, client.InNamespace(p.secrets.namespace)); err != nil {
		return nil, fmt.Errorf("listing the compiled Secrets: %w", err)
	}
	for i := range list.Items {
		if object := decode(&list.Items[i]); object != nil {
			p.catalog.Load(object)
		}
	}
	return p.catalog.Refs(), nil
}

// RefOf returns the Ref of a resource.
func (p *Publisher) RefOf(kind compiled.Kind, key client.ObjectKey) compiled.Ref {
	// This reads only the catalog's namespace, which never changes.
	return p.catalog.RefOf(kind, key.Namespace, key.Name)
}

// Publish compiles a resource and makes its Secret agree. An error means that
// the resource or its Secret could not be read.
func (p *Publisher) Publish(ctx context.Context, ref compiled.Ref, compiler Compiler) (Outcome, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	ctx, cancel := context.WithTimeout(ctx, turnTimeout)
	defer cancel()

	result, err := compiler(ctx, p.secrets.cached, p.catalog)
	if err != nil || ref.Ignored() {
		return Outcome{Result: result}, err
	}
	outcome := Outcome{Result: result}
	if p.unchanged(ctx, result) {
		p.commit(result)
	} else if outcome.WriteErr = p.settle(ctx, ref.Kind); outcome.WriteErr == nil {
		if outcome, err = p.publishLive(ctx, ref, compiler); err != nil {
			return Outcome{}, err
		}
	}
	outcome.InForce = p.catalog.Get(ref)
	return outcome, nil
}

// unchanged may be misled by a stale cache, but then a watch event is on its way.
func (p *Publisher) unchanged(ctx context.Context, result compile.Result) bool {
	if p.inDoubt[result.Ref.Kind].Ref == result.Ref || !compiled.Equal(p.catalog.Get(result.Ref), result.Object) {
		return false
	}
	stored, err := p.secrets.get(ctx, p.secrets.cached, result.Ref)
	return err == nil && holds(stored, result.Object)
}

func (p *Publisher) publishLive(ctx context.Context, ref compiled.Ref, compiler Compiler) (Outcome, error) {
	stored, err := p.secrets.get(ctx, p.secrets.live, ref)
	if err != nil {
		return Outcome{}, err
	}
	p.adoptLaterKeys(ref, stored)
	result, err := compiler(ctx, p.secrets.live, p.catalog)
	if err != nil {
		return Outcome{}, err
	}
	known := p.catalog.Get(ref)
	damage := damageTo(stored, known)
	if err := p.write(ctx, stored, result); err != nil {
		if errors.Is(err, compiled.ErrNewerFormat) {
			p.standIn(result)
		}
		return Outcome{Result: result, WriteErr: err}, nil
	}
	if result.Object == nil {
		damage = Intact
	}
	return Outcome{Result: result, Repaired: damage, FromNothing: known == nil}, nil
}

// standIn records result in place of a newer release's Secret that could not be
// loaded. Otherwise a rival would get its hosts, or policies would lose their
// domain. Keys have no stand-in: the servers would not know them.
func (p *Publisher) standIn(result compile.Result) {
	if p.catalog.Get(result.Ref) == nil && result.Ref.Kind != compiled.KindKeyStore {
		p.commit(result)
	}
}

func (p *Publisher) commit(result compile.Result) {
	p.observe(result.Ref, result.Object, p.catalog.Commit(result))
}

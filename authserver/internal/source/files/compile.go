package files

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compile"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/manifest"
)

// retryDelay is the wait after keys could not be written.
const retryDelay = time.Second

// rotate brings the stored keys up to date. Only stored keys are ever applied,
// so no cookie is sealed under a key that a restart would lose.
func (s *Source) rotate(now time.Time) {
	results, _ := s.catalog().Sync(compile.Resources{KeyStores: s.manifests.set.Resources.KeyStores}, now)
	s.due, s.unsaved = time.Time{}, nil
	for _, result := range results {
		store, ok := result.Object.(*compiled.KeyStore)
		if !ok {
			continue
		}
		old := s.keys.stored[store.Name]
		if err := s.keys.save(store); err != nil {
			s.unsaved = append(s.unsaved, manifest.Error{
				File:    s.keys.path(store.Name),
				Message: fmt.Sprintf("cannot be written: %v; check the folder's permissions and free space", err),
			})
			result.Due = now.Add(retryDelay)
		} else if old != nil && old.EmergencyToken != store.EmergencyToken {
			s.options.Logger.Warn("emergency rotation: every key was withdrawn", "keyStore", store.Name)
		}
		if s.due.IsZero() || result.Due.Before(s.due) {
			s.due = result.Due
		}
	}
}

// catalog holds the stored keys and the given objects.
func (s *Source) catalog(objects ...compiled.Object) *compile.Catalog {
	catalog := compile.NewCatalog(s.options.Namespace)
	for _, object := range objects {
		if object != nil {
			catalog.Load(object)
		}
	}
	for _, store := range s.keys.stored {
		catalog.Load(store)
	}
	return catalog
}

// load compiles the manifests and applies the outcome.
func (s *Source) load(now time.Time) {
	set := s.manifests.set
	resources := set.Resources
	// Until a new store's keys are on disk, the Realm cannot move to it.
	resources.KeyStores = slices.DeleteFunc(slices.Clone(resources.KeyStores), func(store *v1alpha1.KeyStore) bool {
		return store.Namespace == s.options.Namespace && s.keys.stored[store.Name] == nil
	})

	// A folder that is right as a whole is taken as a whole, whoever held a host
	// before. The old Realm only lends its serial. Otherwise history decides, as
	// in a cluster: holders keep their hosts, and last good versions stay.
	results, _ := s.catalog(s.inForce[compiled.RealmRef()]).Sync(resources, now)
	if slices.ContainsFunc(results, func(result compile.Result) bool { return len(result.Problems) > 0 }) {
		results, _ = s.catalog(slices.Collect(maps.Values(s.inForce))...).Sync(resources, now)
	}

	next := map[compiled.Ref]compiled.Object{compiled.RealmKeyRef(): s.realmKey.key}
	for _, result := range results {
		if result.Object != nil {
			next[result.Ref] = result.Object
		}
	}
	s.apply(next)
	s.report(slices.Concat(s.manifests.errs, s.unsaved, set.RequireRealm(s.options.Dir), set.Problems(results)))
}

// applyKeys applies a rotation, on which nothing else depends.
func (s *Source) applyKeys() { s.apply(maps.Clone(s.inForce)) }

// apply puts next in force, with each KeyStore as it is stored.
func (s *Source) apply(next map[compiled.Ref]compiled.Object) {
	var change compiled.Change
	for _, ref := range slices.SortedFunc(maps.Keys(next), compiled.Ref.Compare) {
		if ref.Kind == compiled.KindKeyStore {
			next[ref] = s.keys.stored[ref.Name]
		}
		if !compiled.Equal(s.inForce[ref], next[ref]) {
			change.Put = append(change.Put, next[ref])
		}
	}
	for ref := range s.inForce {
		if next[ref] == nil {
			change.Delete = append(change.Delete, ref)
		}
	}
	if s.inForce = next; len(change.Put)+len(change.Delete) > 0 {
		s.options.Apply(change)
	}
}

package snapshot

import (
	"maps"
	"sync"
	"sync/atomic"

	"github.com/sealgate/sealgate/internal/compiled"
)

// Holder publishes snapshots. Readers never wait.
type Holder struct {
	current      atomic.Pointer[Snapshot]
	loaded       atomic.Bool
	realmChanged chan struct{}

	mu sync.Mutex
	// domains, by resource name, and claims keep the rivals that a snapshot leaves out.
	domains map[string]*compiled.TrustedDomain
	claims  claims
}

// NewHolder starts with a snapshot that denies everything.
func NewHolder() *Holder {
	h := &Holder{realmChanged: make(chan struct{}, 1), domains: map[string]*compiled.TrustedDomain{}, claims: claims{}}
	h.current.Store(&Snapshot{
		keyStores:      map[string]*KeyStore{},
		devicePolicies: map[string]devicePolicy{},
		policies:       map[string]*Policy{},
		hosts:          map[string]*Policy{},
		wildcards:      map[string]*Policy{},
	})
	return h
}

// Current returns the snapshot in force.
func (h *Holder) Current() *Snapshot { return h.current.Load() }

// Loaded reports whether Apply has been called.
func (h *Holder) Loaded() bool { return h.loaded.Load() }

// RealmChanged signals its one reader after the Realm has changed.
func (h *Holder) RealmChanged() <-chan struct{} { return h.realmChanged }

// Apply publishes a snapshot with a change made. It prepares and indexes only what changed.
func (h *Holder) Apply(change compiled.Change) {
	h.mu.Lock()
	defer h.mu.Unlock()
	next := *h.Current()
	next.keyStores, next.devicePolicies = maps.Clone(next.keyStores), maps.Clone(next.devicePolicies)
	touched, policies := map[compiled.Kind]bool{}, map[string]*Policy{}
	for _, ref := range change.Delete {
		h.remove(&next, policies, ref)
		touched[ref.Kind] = true
	}
	for _, object := range change.Put {
		h.put(&next, policies, object)
		touched[object.Ref().Kind] = true
	}

	var hosts []string
	if touched[compiled.KindAuthPolicy] {
		hosts = next.indexPolicies(policies, h.claims)
	}
	if touched[compiled.KindTrustedDomain] {
		next.indexDomains(h.domains)
	}
	next.indexSharedGroups(hosts)

	h.current.Store(&next)
	h.loaded.Store(true)
	if touched[compiled.KindRealm] {
		select {
		case h.realmChanged <- struct{}{}:
		default:
		}
	}
}

func (h *Holder) remove(next *Snapshot, policies map[string]*Policy, ref compiled.Ref) {
	switch ref.Kind {
	case compiled.KindKeyStore:
		delete(next.keyStores, ref.Name)
	case compiled.KindRealm:
		next.Realm = nil
	case compiled.KindTrustedDomain:
		delete(h.domains, ref.Name)
	case compiled.KindDevicePolicy:
		delete(next.devicePolicies, ref.Name)
	case compiled.KindRealmKey:
		// It stays in use: its loss is an accident, which the operator repairs.
	case compiled.KindAuthPolicy:
		policies[policyID(ref)] = nil
	}
}

func (h *Holder) put(next *Snapshot, policies map[string]*Policy, object compiled.Object) {
	switch object := object.(type) {
	case *compiled.KeyStore:
		next.keyStores[object.Name] = newKeyStore(object)
	case *compiled.Realm:
		next.Realm = newRealm(object)
	case *compiled.TrustedDomain:
		h.domains[object.Name] = object
	case *compiled.DevicePolicy:
		next.devicePolicies[object.Name] = newDevicePolicy(object)
	case *compiled.RealmKey:
		next.RealmKey = object
	case *compiled.AuthPolicy:
		policies[policyID(object.Ref())] = newPolicy(object)
	}
}

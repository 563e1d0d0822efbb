package snapshot

import (
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/assertion"
	"github.com/sealgate/sealgate/authserver/internal/rules"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/hostname"
	"github.com/sealgate/sealgate/internal/keyring"
)

// Holder publishes snapshots. Readers never wait.
type Holder struct {
	current      atomic.Pointer[Snapshot]
	loaded       atomic.Bool
	realmChanged chan struct{}

	mu             sync.Mutex
	keyStores      map[string]*KeyStore
	devicePolicies map[string]devicePolicy
	domains        map[string]*compiled.TrustedDomain
	policies       map[string]*Policy
}

// NewHolder starts with a snapshot that denies everything.
func NewHolder() *Holder {
	h := &Holder{
		realmChanged:   make(chan struct{}, 1),
		keyStores:      map[string]*KeyStore{},
		devicePolicies: map[string]devicePolicy{},
		domains:        map[string]*compiled.TrustedDomain{},
		policies:       map[string]*Policy{},
	}
	h.current.Store(&Snapshot{})
	return h
}

// Current returns the snapshot in force.
func (h *Holder) Current() *Snapshot { return h.current.Load() }

// Loaded reports whether Apply has been called.
func (h *Holder) Loaded() bool { return h.loaded.Load() }

// RealmChanged signals its one reader after the Realm has changed.
func (h *Holder) RealmChanged() <-chan struct{} { return h.realmChanged }

// Apply publishes a snapshot with a change made. It prepares only what changed.
func (h *Holder) Apply(change compiled.Change) {
	h.mu.Lock()
	defer h.mu.Unlock()
	next := *h.Current()
	touched := map[compiled.Kind]bool{}
	for _, ref := range change.Delete {
		h.remove(&next, ref)
		touched[ref.Kind] = true
	}
	for _, object := range change.Put {
		h.put(&next, object)
		touched[object.Ref().Kind] = true
	}
	next.keyStores, next.devicePolicies = maps.Clone(h.keyStores), maps.Clone(h.devicePolicies)
	if touched[compiled.KindAuthPolicy] || touched[compiled.KindTrustedDomain] {
		h.indexPolicies(&next)
		h.indexDomains(&next)
	}
	h.current.Store(&next)
	h.loaded.Store(true)
	if touched[compiled.KindRealm] {
		select {
		case h.realmChanged <- struct{}{}:
		default:
		}
	}
}

func (h *Holder) remove(next *Snapshot, ref compiled.Ref) {
	switch ref.Kind {
	case compiled.KindKeyStore:
		delete(h.keyStores, ref.Name)
	case compiled.KindRealm:
		next.Realm = nil
	case compiled.KindTrustedDomain:
		delete(h.domains, ref.Name)
	case compiled.KindDevicePolicy:
		delete(h.devicePolicies, ref.Name)
	case compiled.KindRealmKey:
		// It stays in use: its loss is an accident, which the operator repairs.
	case compiled.KindAuthPolicy:
		delete(h.policies, policyID(ref))
	}
}

func (h *Holder) put(next *Snapshot, object compiled.Object) {
	switch object := object.(type) {
	case *compiled.KeyStore:
		store := &KeyStore{Name: object.Name, Ring: object.Ring, Assertions: assertion.NewKeys(object.Ring), byID: map[keyring.ID]*keyring.Key{}}
		for i, key := range store.Ring {
			store.byID[key.ID] = &store.Ring[i]
		}
		h.keyStores[object.Name] = store
	case *compiled.Realm:
		next.Realm = newRealm(object)
	case *compiled.TrustedDomain:
		h.domains[object.Name] = object
	case *compiled.DevicePolicy:
		h.devicePolicies[object.Name] = newDevicePolicy(object)
	case *compiled.RealmKey:
		next.RealmKey = object
	case *compiled.AuthPolicy:
		policy := &Policy{AuthPolicy: object, ID: policyID(object.Ref()), Judge: rules.New(object.Rules, object.CaseInsensitivePaths)}
		policy.groups = sync.OnceValue(func() *rules.NamedGroups { return rules.GroupsNamedBy(policy.Judge) })
		h.policies[policy.ID] = policy
	}
}

func (h *Holder) indexPolicies(next *Snapshot) {
	next.policies = maps.Clone(h.policies)
	next.hosts, next.wildcards = make(map[string]*Policy, len(h.policies)), map[string]*Policy{}
	for _, policy := range h.policies {
		for _, host := range policy.Hosts {
			index := next.hosts
			name, wild := strings.CutPrefix(host, hostname.Wildcard)
			if wild {
				index = next.wildcards
			}
			if _, contested := index[name]; contested {
				index[name] = nil
			} else {
				index[name] = policy
			}
		}
	}
}

func (h *Holder) indexDomains(next *Snapshot) {
	next.domains, next.sharedGroups = compiled.Domains{}, map[string]func() *rules.NamedGroups{}
	policies := next.policies
	for _, domain := range h.domains {
		if _, contested := next.domains[domain.Domain]; contested {
			// It allows no namespace.
			domain = &compiled.TrustedDomain{Domain: domain.Domain}
		}
		next.domains[domain.Domain] = domain
		if domain.CookieScope == v1alpha1.CookieScopeDomain {
			next.sharedGroups[domain.Domain] = sync.OnceValue(func() *rules.NamedGroups { return groupsWithin(domain.Domain, policies) })
		}
	}
}

func groupsWithin(domain string, policies map[string]*Policy) *rules.NamedGroups {
	reaches := func(host string) bool { return hostname.Within(host, domain) || hostname.Matches(host, domain) }
	var lists []*rules.List
	for _, policy := range policies {
		if slices.ContainsFunc(policy.Hosts, reaches) {
			lists = append(lists, policy.Judge)
		}
	}
	return rules.GroupsNamedBy(lists...)
}

func policyID(ref compiled.Ref) string { return ref.Namespace + "/" + ref.Name }

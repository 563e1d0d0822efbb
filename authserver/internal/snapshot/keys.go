package snapshot

import (
	"maps"
	"slices"

	"github.com/sealgate/sealgate/authserver/internal/assertion"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/keyring"
)

// KeyStore is a ring, indexed by key id.
type KeyStore struct {
	Name string
	keyring.Ring
	// Assertions are the keys that sign for apps, if this is the private store.
	Assertions *assertion.Keys
	byID       map[keyring.ID]*keyring.Key
}

func newKeyStore(store *compiled.KeyStore) *KeyStore {
	ready := &KeyStore{Name: store.Name, Ring: store.Ring, Assertions: assertion.NewKeys(store.Ring), byID: map[keyring.ID]*keyring.Key{}}
	for i, key := range ready.Ring {
		ready.byID[key.ID] = &ready.Ring[i]
	}
	return ready
}

// Key returns nil if the store, which may be nil, lacks the key.
func (k *KeyStore) Key(id keyring.ID) *keyring.Key {
	if k == nil {
		return nil
	}
	return k.byID[id]
}

// KeyStores lists every key store.
func (s *Snapshot) KeyStores() []*KeyStore { return slices.Collect(maps.Values(s.keyStores)) }

// KeyStore returns the Realm's store for private or public computers, or nil.
func (s *Snapshot) KeyStore(private bool) *KeyStore {
	if private {
		return s.keyStores[s.Realm.Spec.KeyStores.Private]
	}
	return s.keyStores[s.Realm.Spec.KeyStores.Public]
}

// RealmSecret is the realm key's bytes, or nil.
func (s *Snapshot) RealmSecret() []byte {
	if s.RealmKey == nil {
		return nil
	}
	return s.RealmKey.Secret
}

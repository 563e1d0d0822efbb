package compiled

import (
	"crypto/rand"
	"fmt"

	"github.com/sealgate/sealgate/internal/keyring"
)

// RealmKey encrypts what the database must be able to give back. It is made
// once, and never replaced or deleted.
type RealmKey struct {
	ID     keyring.ID     `json:"id"`
	Secret keyring.Secret `json:"secret"`
}

// RealmKeyAdvice is what to do about a realm key that is damaged.
const RealmKeyAdvice = "restore it from a backup, or delete it to get a new key, under which what the old one encrypted, such as TOTP secrets, is lost"

// NewRealmKey draws a random key.
func NewRealmKey() *RealmKey {
	key := &RealmKey{Secret: make(keyring.Secret, keyring.SecretSize)}
	_, _ = rand.Read(key.ID[:])
	_, _ = rand.Read(key.Secret)
	return key
}

// Ref implements Object.
func (*RealmKey) Ref() Ref { return RealmKeyRef() }

func (k *RealmKey) check() error {
	if len(k.Secret) != keyring.SecretSize {
		return fmt.Errorf("key %s is malformed", k.ID)
	}
	return nil
}

package compiled

import (
	"bytes"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/keyring"
)

// DevicePolicy is what devices must prove.
type DevicePolicy struct {
	Name        string                `json:"name"`
	Recognition *v1alpha1.Recognition `json:"recognition,omitempty"`
	AutoSignIn  v1alpha1.AutoSignIn   `json:"autoSignIn"`
	// DeviceTypes is the spec in force, which after a broken edit is the last good one.
	DeviceTypes *v1alpha1.DeviceTypes `json:"deviceTypes,omitempty"`
	// Secrets holds the values that DeviceTypes refers to, except those that are lost or unfit.
	Secrets Secrets `json:"secrets,omitempty"`
}

// Secrets are values by a Secret's name and a key.
type Secrets map[string]map[string]keyring.Secret

// Put adds a value.
func (s Secrets) Put(name, key string, value []byte) {
	if s[name] == nil {
		s[name] = map[string]keyring.Secret{}
	}
	s[name][key] = value
}

// Ref implements Object.
func (p *DevicePolicy) Ref() Ref { return Ref{Kind: KindDevicePolicy, Name: p.Name} }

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

// SMTP is a mail server.
type SMTP struct {
	Address  string                `json:"address"`
	From     string                `json:"from"`
	TLS      v1alpha1.SMTPSecurity `json:"tls"`
	Username string                `json:"username,omitempty"`
	Password keyring.Secret        `json:"password,omitempty"`
	// CA is PEM. Empty means the system's roots.
	CA []byte `json:"ca,omitempty"`
}

// SMS is a webhook that sends text messages.
type SMS struct {
	URL        string         `json:"url"`
	SigningKey keyring.Secret `json:"signingKey"`
	// CA is PEM. Empty means the system's roots.
	CA []byte `json:"ca,omitempty"`
}

// minSigningKey is in bytes.
const minSigningKey = 16

// Key returns the bytes that sign. In the Standard Webhooks specification, the
// prefix whsec_ marks a key that is written in base64.
func (s *SMS) Key() (keyring.Secret, error) {
	key := s.SigningKey
	if encoded, ok := bytes.CutPrefix(key, []byte("whsec_")); ok {
		var err error
		if key, err = base64.RawStdEncoding.AppendDecode(nil, bytes.TrimRight(encoded, "=")); err != nil {
			return nil, errors.New("the signing key starts with whsec_, so the rest must be base64")
		}
	}
	if len(key) < minSigningKey {
		return nil, fmt.Errorf("the signing key must have at least %d bytes", minSigningKey)
	}
	return key, nil
}

// Package vault puts what must be read back later in an envelope, under the realm key.
package vault

import (
	"errors"

	"github.com/sealgate/sealgate/authserver/internal/envelope"
	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/internal/compiled"
)

// Purpose keeps a value that was sealed for one use from another.
type Purpose string

// The purposes.
const (
	TOTPSecret      Purpose = "sealgate/v1/totp-secret"
	Grant           Purpose = "sealgate/v1/grant"
	Outing          Purpose = "sealgate/v1/outing"
	Password        Purpose = "sealgate/v1/password"
	PasskeyCeremony Purpose = "sealgate/v1/passkey-ceremony"
)

// Why a value cannot be sealed or opened.
var (
	ErrNoKey      = errors.New("there is no realm key yet: see that the operator is running")
	ErrOtherKey   = errors.New("it was encrypted under another realm key: restore that key, or reset the user's factors")
	ErrNotGenuine = errors.New("it was altered, or belongs to someone else")
)

// Sealed is an encrypted value.
type Sealed string

// Seal encrypts a value that opens only for the same purpose and owner.
func Seal(key *compiled.RealmKey, purpose Purpose, owner token.Digest, value []byte) (Sealed, error) {
	if key == nil {
		return "", ErrNoKey
	}
	return Sealed(envelope.Seal(key.ID, terms(key, purpose, owner), value)), nil
}

// Open is the inverse of Seal.
func Open(key *compiled.RealmKey, purpose Purpose, owner token.Digest, sealed Sealed) ([]byte, error) {
	parsed, ok := envelope.Parse(string(sealed))
	switch {
	case key == nil:
		return nil, ErrNoKey
	case !ok:
		return nil, ErrNotGenuine
	case parsed.KeyID() != key.ID:
		return nil, ErrOtherKey
	}
	value, genuine := parsed.Open(terms(key, purpose, owner))
	if !genuine {
		return nil, ErrNotGenuine
	}
	return value, nil
}

func terms(key *compiled.RealmKey, purpose Purpose, owner token.Digest) envelope.Terms {
	return envelope.Terms{Secret: key.Secret, Purpose: string(purpose), Binding: string(owner)}
}

// Package vault encrypts under the realm key what must be read back later:
//
//	base64url( version | key id | salt | AES-256-GCM( value ) )
//	             1 B      8 B     16 B
//
// As in the sealed cookie, the fresh salt gives each value an AES key of its
// own, which makes a zero nonce safe.
package vault

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"slices"

	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/keyring"
)

const (
	version    = 1
	saltSize   = 16
	headerSize = 1 + len(keyring.ID{}) + saltSize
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
	header := slices.Concat([]byte{version}, key.ID[:], make([]byte, saltSize))
	_, _ = rand.Read(header[headerSize-saltSize:])
	aead, err := cipherFor(key, purpose, header)
	if err != nil {
		return "", err
	}
	return Sealed(base64.RawURLEncoding.EncodeToString(aead.Seal(header, make([]byte, aead.NonceSize()), value, slices.Concat(header, []byte(owner))))), nil //nolint:gosec // Each AES key seals one value.
}

// Open is the inverse of Seal.
func Open(key *compiled.RealmKey, purpose Purpose, owner token.Digest, sealed Sealed) ([]byte, error) {
	raw, err := base64.RawURLEncoding.DecodeString(string(sealed))
	switch {
	case key == nil:
		return nil, ErrNoKey
	case err != nil || len(raw) < headerSize || raw[0] != version:
		return nil, ErrNotGenuine
	case keyring.ID(raw[1:]) != key.ID:
		return nil, ErrOtherKey
	}
	header := raw[:headerSize]
	aead, err := cipherFor(key, purpose, header)
	if err != nil {
		return nil, err
	}
	value, err := aead.Open(nil, make([]byte, aead.NonceSize()), raw[headerSize:], slices.Concat(header, []byte(owner)))
	if err != nil {
		return nil, ErrNotGenuine
	}
	return value, nil
}

func cipherFor(key *compiled.RealmKey, purpose Purpose, header []byte) (cipher.AEAD, error) {
	derived, err := hkdf.Key(sha256.New, key.Secret, header[headerSize-saltSize:], string(purpose), 32)
	if err != nil {
		return nil, err
	}
	block, err := aes.NewCipher(derived)
	if err != nil {
		return nil, err
	}
	return cipher.NewGCM(block)
}

// Package cookie is the format of the sealed cookie:
//
//	base64url( version | key id | sealing id | AES-256-GCM( claims ) )
//	             1 B      8 B       16 B
//
// The AES key is HKDF-SHA-256 of the store key, with the sealing id as salt. That
// id is random and fresh, so each AES key encrypts one message, a zero nonce is
// safe, and a store key has no practical limit on its use. The header and the
// scope are authenticated data: a cookie opens only where it was issued.
package cookie

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"slices"

	"github.com/sealgate/sealgate/internal/keyring"
)

const (
	version    = 1
	purpose    = "sealgate/v1/session-cookie"
	headerSize = 1 + len(keyring.ID{}) + len(sealingID{})
	maxLength  = 4096
)

var (
	encoding  = base64.RawURLEncoding.Strict()
	zeroNonce [12]byte
)

// Why a cookie does not open.
var (
	ErrMalformed  = errors.New("the cookie is malformed")
	ErrUnknownKey = errors.New("the cookie's key is not in the store")
	ErrNotGenuine = errors.New("the cookie was altered, or issued elsewhere")
)

type sealingID [16]byte

// Scope is where a cookie is valid: on one host, or on a domain and its subdomains.
type Scope struct {
	Name       string
	Subdomains bool
}

// Seal returns the value of a cookie.
func Seal(key *keyring.Key, scope Scope, claims *Claims) string {
	var id sealingID
	_, _ = rand.Read(id[:])
	return seal(key, id, scope, claims)
}

func seal(key *keyring.Key, id sealingID, scope Scope, claims *Claims) string {
	header := slices.Concat([]byte{version}, key.ID[:], id[:])
	aead, authenticated := prepare(key, header, scope)
	return encoding.EncodeToString(aead.Seal(header, zeroNonce[:], claims.marshal(), authenticated)) //nolint:gosec // Each AES key seals one message.
}

// Open is the inverse of Seal. find returns nil for a key that it lacks. Open
// does not judge times.
func Open(value string, scope Scope, find func(keyring.ID) *keyring.Key) (*Claims, *keyring.Key, error) {
	if len(value) > maxLength {
		return nil, nil, ErrMalformed
	}
	sealed, err := encoding.DecodeString(value)
	// The decoder skips line breaks, which would give a cookie a second spelling.
	if err != nil || encoding.EncodedLen(len(sealed)) != len(value) || len(sealed) < headerSize || sealed[0] != version {
		return nil, nil, ErrMalformed
	}
	header, ciphertext := sealed[:headerSize], sealed[headerSize:]
	key := find(keyring.ID(header[1:]))
	if key == nil {
		return nil, nil, ErrUnknownKey
	}
	aead, authenticated := prepare(key, header, scope)
	plaintext, err := aead.Open(ciphertext[:0], zeroNonce[:], ciphertext, authenticated)
	if err != nil {
		return nil, nil, ErrNotGenuine
	}
	claims, ok := unmarshal(plaintext)
	if !ok {
		return nil, nil, ErrMalformed
	}
	return claims, key, nil
}

func prepare(key *keyring.Key, header []byte, scope Scope) (aead cipher.AEAD, authenticated []byte) {
	derived := must(hkdf.Key(sha256.New, key.Secret, header[1+len(key.ID):], purpose, 32))
	kind := "host:"
	if scope.Subdomains {
		kind = "domain:"
	}
	return must(cipher.NewGCM(must(aes.NewCipher(derived)))), slices.Concat(header, []byte(kind), []byte(scope.Name))
}

// must is for constructors that fail only on a wrong size, and all sizes here are fixed.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

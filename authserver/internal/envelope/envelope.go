// Package envelope is the encryption of the sealed cookie, and of values under the realm key:
//
//	base64url( version | key id | salt | AES-256-GCM( plaintext ) )
//	             1 B      8 B     16 B
//
// The AES key is HKDF-SHA-256 of the secret, with the purpose as info. The salt
// is random and fresh, so each AES key encrypts one message, a zero nonce is
// safe, and a secret has no practical limit on its use. The header and the
// binding are authenticated data.
package envelope

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"slices"

	"github.com/sealgate/sealgate/internal/keyring"
)

const (
	version    = 1
	saltStart  = 1 + len(keyring.ID{})
	headerSize = saltStart + len(salt{})
)

var (
	encoding  = base64.RawURLEncoding.Strict()
	zeroNonce [12]byte
)

type salt [16]byte

// Terms are what an envelope opens under. None of them is in it.
type Terms struct {
	Secret keyring.Secret
	// Purpose is a versioned label, which gives each use keys of its own.
	Purpose string
	// Binding says where or to whom the plaintext belongs.
	Binding string
}

// Envelope has the right form. It may still be forged.
type Envelope struct{ header, ciphertext []byte }

// Seal encrypts under the secret of the key id.
func Seal(id keyring.ID, terms Terms, plaintext []byte) string {
	var fresh salt
	_, _ = rand.Read(fresh[:])
	return seal(id, fresh, terms, plaintext)
}

func seal(id keyring.ID, fresh salt, terms Terms, plaintext []byte) string {
	header := slices.Concat([]byte{version}, id[:], fresh[:])
	aead, authenticated := terms.prepare(header)
	return encoding.EncodeToString(aead.Seal(header, zeroNonce[:], plaintext, authenticated)) //nolint:gosec // Each AES key seals one message.
}

// Parse accepts one spelling of each envelope.
func Parse(text string) (_ Envelope, ok bool) {
	raw, err := encoding.DecodeString(text)
	// The decoder skips line breaks.
	if err != nil || encoding.EncodedLen(len(raw)) != len(text) || len(raw) < headerSize || raw[0] != version {
		return Envelope{}, false
	}
	return Envelope{raw[:headerSize], raw[headerSize:]}, true
}

// KeyID names the key whose secret is needed.
func (e Envelope) KeyID() keyring.ID { return keyring.ID(e.header[1:]) }

// Open decrypts in place, so it can be tried only once.
func (e Envelope) Open(terms Terms) (plaintext []byte, genuine bool) {
	aead, authenticated := terms.prepare(e.header)
	plaintext, err := aead.Open(e.ciphertext[:0], zeroNonce[:], e.ciphertext, authenticated)
	return plaintext, err == nil
}

func (t Terms) prepare(header []byte) (aead cipher.AEAD, authenticated []byte) {
	derived := must(hkdf.Key(sha256.New, t.Secret, header[saltStart:], t.Purpose, 32))
	return must(cipher.NewGCM(must(aes.NewCipher(derived)))), slices.Concat(header, []byte(t.Binding))
}

// must is for constructors that fail only on a wrong size, and all sizes here are fixed.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

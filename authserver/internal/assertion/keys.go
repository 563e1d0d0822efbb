package assertion

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/hkdf"
	"crypto/sha256"
	"strconv"
	"sync"

	"github.com/sealgate/sealgate/internal/keyring"
)

const purpose = "sealgate/v1/assertion-es256"

// Keys has a signing key for each key of a ring. Being derived, they need no
// storage, are the same on every replica, and come and go with the ring's own.
type Keys struct {
	ring    keyring.Ring
	derived map[keyring.ID]func() *ecdsa.PrivateKey
}

// NewKeys derives none until it is needed.
func NewKeys(ring keyring.Ring) *Keys {
	keys := &Keys{ring: ring, derived: make(map[keyring.ID]func() *ecdsa.PrivateKey, len(ring))}
	for _, key := range ring {
		keys.derived[key.ID] = sync.OnceValue(func() *ecdsa.PrivateKey { return derive(key.Secret) })
	}
	return keys
}

// derive tries again for the one value in 2^32 that is no scalar of P-256.
func derive(secret keyring.Secret) *ecdsa.PrivateKey {
	for attempt := 0; ; attempt++ {
		scalar := must(hkdf.Key(sha256.New, secret, nil, purpose+"/"+strconv.Itoa(attempt), scalarSize))
		if key, err := ecdsa.ParseRawPrivateKey(elliptic.P256(), scalar); err == nil {
			return key
		}
	}
}

// KeySet is a JWK Set (RFC 7517).
type KeySet struct {
	Keys []publicKey `json:"keys"`
}

type publicKey struct {
	Type      string     `json:"kty"`
	Curve     string     `json:"crv"`
	Algorithm string     `json:"alg"`
	Use       string     `json:"use"`
	ID        keyring.ID `json:"kid"`
	X         string     `json:"x"`
	Y         string     `json:"y"`
}

// Public lists every key, those that have yet to sign included.
func (k *Keys) Public() (set KeySet) {
	for _, key := range k.ring {
		// The first byte says that the point is not compressed.
		point := must(k.derived[key.ID]().PublicKey.Bytes())[1:]
		set.Keys = append(set.Keys, publicKey{
			Type: "EC", Curve: "P-256", Algorithm: algorithm, Use: "sig", ID: key.ID,
			X: encoding.EncodeToString(point[:scalarSize]), Y: encoding.EncodeToString(point[scalarSize:]),
		})
	}
	return set
}

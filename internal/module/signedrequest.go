package module

import (
	"cmp"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/hmac"
	"crypto/sha256"
	"crypto/x509"
	"fmt"
	"math/big"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

// signedRequest verifies RFC 9421 signatures.
type signedRequest struct {
	keys   map[string]*signatureKey
	maxAge time.Duration
}

type signatureKey struct {
	device    string
	algorithm v1alpha1.SignatureAlgorithm
	// digest stands for the key in Replays, whichever chains list it.
	digest   [sha256.Size]byte
	verifies func(base, signature []byte) bool
}

func newSignedRequest(spec *v1alpha1.SignedRequestModule, at place) *signedRequest {
	m := &signedRequest{keys: map[string]*signatureKey{}, maxAge: spec.MaxAge.Duration}
	for i, written := range spec.Keys {
		at := at.item("keys", i)
		key, ok := load(at.in("secretRef"), written.SecretRef, func(value []byte) (*signatureKey, error) {
			return parseSignatureKey(written.Algorithm, value)
		})
		if device := cmp.Or(written.Device, written.ID); !validName(device) {
			at.invalid("a device's name must be %s", nameRule)
		} else if ok {
			key.device, key.algorithm, m.keys[written.ID] = device, written.Algorithm, key
		}
	}
	return m
}

func parseSignatureKey(algorithm v1alpha1.SignatureAlgorithm, value []byte) (*signatureKey, error) {
	if algorithm == v1alpha1.SignatureHMAC {
		secret, err := sharedSecret(value)
		return &signatureKey{digest: sha256.Sum256(secret), verifies: func(base, signature []byte) bool {
			mac := hmac.New(sha256.New, secret)
			mac.Write(base)
			return hmac.Equal(mac.Sum(nil), signature)
		}}, err
	}
	keys, err := parsePublicKeys(value)
	if err != nil {
		return nil, err
	}
	der, err := x509.MarshalPKIXPublicKey(keys[0].material)
	key := &signatureKey{digest: sha256.Sum256(der)}
	switch public := keys[0].material.(type) {
	case ed25519.PublicKey:
		if algorithm == v1alpha1.SignatureEd25519 {
			key.verifies = func(base, signature []byte) bool { return ed25519.Verify(public, base, signature) }
		}
	case *ecdsa.PublicKey:
		if algorithm == v1alpha1.SignatureECDSA && public.Curve == elliptic.P256() {
			key.verifies = func(base, signature []byte) bool {
				digest := sha256.Sum256(base)
				return len(signature) == 64 && ecdsa.Verify(public, digest[:], new(big.Int).SetBytes(signature[:32]), new(big.Int).SetBytes(signature[32:]))
			}
		}
	}
	if err != nil || len(keys) > 1 || key.verifies == nil {
		return nil, fmt.Errorf("it must hold one public key for %s: replace it, or correct the algorithm", algorithm)
	}
	return key, nil
}

func (*signedRequest) scheme() string { return "Signature" }

func (m *signedRequest) verify(r *Request) (string, *Refusal) {
	signed, refusal := readSignature(r, func(id string) bool { return m.keys[id] != nil })
	if refusal != nil {
		return "", refusal
	}
	key := m.keys[signed.keyID]
	switch now := r.Now.Unix(); {
	case signed.algorithm != "" && signed.algorithm != string(key.algorithm):
		return "", refuse(Invalid, "alg is not the key's algorithm")
	case !key.verifies(signed.base, signed.value):
		return "", refuse(Invalid, "the signature does not match the request")
	case signed.created > r.Now.Add(clockSkew).Unix():
		return "", refuse(Expired, "the signature's created time is in the future")
	case signed.created < r.Now.Add(-m.maxAge).Unix() || signed.expires < now:
		return "", refuse(Expired, "the signature is too old")
	// The base is remembered, because an ECDSA signature has a twin that anyone can compute.
	case !r.Replays.first(key.digest, signed.base, signed.created, m.maxAge, r.Now):
		return "", refuse(Replayed, "the signature has been seen before")
	}
	return key.device, nil
}

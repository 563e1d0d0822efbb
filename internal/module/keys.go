package module

import (
	"bytes"
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/rsa"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"strings"

	"github.com/go-jose/go-jose/v4"
)

const (
	// maxKeys bounds the work for a token that names no key.
	maxKeys    = 64
	minRSABits = 2048
)

// Key verifies signatures.
type Key struct {
	// id and algorithm are empty unless a JWK gave them.
	id, algorithm string
	// material is a public key, or the bytes of a shared secret. Its type decides
	// which algorithms it can verify, so a token cannot have one taken for the other.
	material crypto.PublicKey
}

// ParseJWKS returns a set's public signing keys, which may be none. It skips
// other keys, as RFC 7517 asks.
func ParseJWKS(text []byte) (keys []Key, err error) {
	var set struct {
		Keys []json.RawMessage `json:"keys"`
	}
	if json.Unmarshal(text, &set) != nil || set.Keys == nil {
		return nil, errors.New(`it is not a JWKS, which is a JSON object with "keys"`)
	}
	if len(set.Keys) > maxKeys {
		return nil, fmt.Errorf("it has more than %d keys", maxKeys)
	}
	for _, raw := range set.Keys {
		var key jose.JSONWebKey
		if key.UnmarshalJSON(raw) == nil && (key.Use == "" || key.Use == "sig") && usable(key.Key) {
			keys = append(keys, Key{key.KeyID, key.Algorithm, key.Key})
		}
	}
	return keys, nil
}

func usable(key crypto.PublicKey) bool {
	switch key := key.(type) {
	case *rsa.PublicKey:
		return key.N.BitLen() >= minRSABits
	case *ecdsa.PublicKey, ed25519.PublicKey:
		return true
	}
	return false
}

func parsePublicKeys(text []byte) (keys []Key, err error) {
	if bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		keys, err = ParseJWKS(text)
	} else {
		keys, err = parsePEM(text, parsePublicKey)
	}
	if err == nil && (len(keys) == 0 || len(keys) > maxKeys) {
		err = fmt.Errorf("it must hold from 1 to %d public signing keys", maxKeys)
	}
	return keys, err
}

func parsePublicKey(block *pem.Block) (key Key, err error) {
	switch block.Type {
	case "CERTIFICATE":
		var certificate *x509.Certificate
		if certificate, err = x509.ParseCertificate(block.Bytes); err == nil {
			key.material = certificate.PublicKey
		}
	case "RSA PUBLIC KEY":
		key.material, err = x509.ParsePKCS1PublicKey(block.Bytes)
	default:
		key.material, err = x509.ParsePKIXPublicKey(block.Bytes)
	}
	if err != nil || !usable(key.material) {
		return Key{}, fmt.Errorf("it holds something other than a public key for Ed25519, ECDSA, or RSA of at least %d bits", minRSABits)
	}
	return key, nil
}

func parseCertificates(text []byte) ([]*x509.Certificate, error) {
	return parsePEM(text, func(block *pem.Block) (*x509.Certificate, error) {
		certificate, err := x509.ParseCertificate(block.Bytes)
		if err != nil {
			return nil, errors.New("it holds something that cannot be read as a certificate: replace it")
		}
		return certificate, nil
	})
}

// parsePEM refuses a private key, which would be copied to every replica.
func parsePEM[T any](text []byte, parse func(*pem.Block) (T, error)) (all []T, err error) {
	for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
		if strings.Contains(block.Type, "PRIVATE") {
			return nil, errors.New("it holds a private key: keep only the public part there")
		}
		parsed, err := parse(block)
		if err != nil {
			return nil, err
		}
		all = append(all, parsed)
	}
	if len(all) == 0 {
		return nil, errors.New("it is not in PEM form, which starts with -----BEGIN")
	}
	return all, nil
}

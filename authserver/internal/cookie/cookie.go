// Package cookie is the format of the sealed cookie: claims in an envelope,
// under a store key. It is bound to its scope, so it opens only where it was issued.
package cookie

import (
	"errors"

	"github.com/sealgate/sealgate/authserver/internal/envelope"
	"github.com/sealgate/sealgate/internal/keyring"
)

const (
	purpose   = "sealgate/v1/session-cookie"
	maxLength = 4096
)

// Why a cookie does not open.
var (
	ErrMalformed  = errors.New("the cookie is malformed")
	ErrUnknownKey = errors.New("the cookie's key is not in the store")
	ErrNotGenuine = errors.New("the cookie was altered, or issued elsewhere")
)

// Scope is where a cookie is valid: on one host, or on a domain and its subdomains.
type Scope struct {
	Name       string
	Subdomains bool
}

// Seal returns the value of a cookie.
func Seal(key *keyring.Key, scope Scope, claims *Claims) string {
	return envelope.Seal(key.ID, scope.terms(key), claims.marshal())
}

// Open is the inverse of Seal. find returns nil for a key that it lacks. Open
// does not judge times.
func Open(value string, scope Scope, find func(keyring.ID) *keyring.Key) (*Claims, *keyring.Key, error) {
	if len(value) > maxLength {
		return nil, nil, ErrMalformed
	}
	sealed, ok := envelope.Parse(value)
	if !ok {
		return nil, nil, ErrMalformed
	}
	key := find(sealed.KeyID())
	if key == nil {
		return nil, nil, ErrUnknownKey
	}
	plaintext, genuine := sealed.Open(scope.terms(key))
	if !genuine {
		return nil, nil, ErrNotGenuine
	}
	claims, ok := unmarshal(plaintext)
	if !ok {
		return nil, nil, ErrMalformed
	}
	return claims, key, nil
}

func (s Scope) terms(key *keyring.Key) envelope.Terms {
	kind := "host:"
	if s.Subdomains {
		kind = "domain:"
	}
	return envelope.Terms{Secret: key.Secret, Purpose: purpose, Binding: kind + s.Name}
}

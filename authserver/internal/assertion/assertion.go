// Package assertion signs a JWT that tells an app who is calling.
package assertion

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"time"
)

// Lifetime allows for a slow upload, which a proxy may hold back after the check.
const Lifetime = 5 * time.Minute

// backdating allows for an app whose clock is behind.
const backdating = 30 * time.Second

const (
	algorithm  = "ES256"
	scalarSize = 32
)

var encoding = base64.RawURLEncoding

// Claims is what an assertion says, besides its times.
type Claims struct {
	Issuer   string `json:"iss"`
	Audience string `json:"aud"`
	// Subject has a prefix, so that a device is never taken for a user.
	Subject string   `json:"sub"`
	User    string   `json:"user,omitempty"`
	Email   string   `json:"email,omitempty"`
	Groups  []string `json:"groups"`
	// GroupsPartial says that the caller may be in groups that are not listed.
	GroupsPartial bool   `json:"groups_partial,omitempty"`
	Device        string `json:"device,omitempty"`
	DeviceType    string `json:"device_type"`
	Computer      string `json:"computer,omitempty"`
}

// Unsigned is an assertion whose length is known.
type Unsigned struct {
	input []byte
	key   *ecdsa.PrivateKey
}

// Prepare encodes claims for the key that is current.
func (k *Keys) Prepare(claims *Claims, now time.Time) Unsigned {
	var payload bytes.Buffer
	encoder := json.NewEncoder(&payload)
	encoder.SetEscapeHTML(false)
	// Plain data always encodes.
	_ = encoder.Encode(struct {
		*Claims
		IssuedAt  int64 `json:"iat"`
		ExpiresAt int64 `json:"exp"`
	}{claims, now.Add(-backdating).Unix(), now.Add(Lifetime).Unix()})

	id := k.ring.Current(now).ID
	header := `{"alg":"` + algorithm + `","typ":"JWT","kid":"` + id.String() + `"}`
	input := append(encoding.AppendEncode(nil, []byte(header)), '.')
	return Unsigned{encoding.AppendEncode(input, bytes.TrimSpace(payload.Bytes())), k.derived[id]()}
}

// Len is the length of what Sign returns.
func (u Unsigned) Len() int { return len(u.input) + len(".") + encoding.EncodedLen(2*scalarSize) }

// Sign returns the JWT.
func (u Unsigned) Sign() string {
	digest := sha256.Sum256(u.input)
	r, s, err := ecdsa.Sign(rand.Reader, u.key, digest[:])
	signature := make([]byte, 2*scalarSize)
	must(r, err).FillBytes(signature[:scalarSize])
	s.FillBytes(signature[scalarSize:])
	return string(u.input) + "." + encoding.EncodeToString(signature)
}

// must is for operations that fail only on a key or a length that this package never makes.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

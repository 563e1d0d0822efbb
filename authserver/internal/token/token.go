// Package token makes the random values that browsers hold and the database
// knows only by their digest.
package token

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base32"
	"encoding/base64"
	"log/slog"
	"strings"
)

const (
	length       = 26
	digestLength = 43
)

// Token is 130 random bits in base32. The empty Token is none.
type Token string

// New returns a fresh token.
func New() Token { return Token(rand.Text()[:length]) }

// Parse returns the empty Token for anything that New could not have made.
func Parse(text string) Token {
	if len(text) != length || strings.Trim(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567") != "" {
		return ""
	}
	return Token(text)
}

// Derive returns a token that only the holder of t can compute.
func (t Token) Derive(purpose string) Token {
	sum := sha256.Sum256([]byte(purpose + "\x00" + string(t)))
	return Token(base32.StdEncoding.EncodeToString(sum[:])[:length])
}

// LogValue implements slog.LogValuer.
func (Token) LogValue() slog.Value { return slog.StringValue("[secret]") }

// Digest is a SHA-256 in base64url. The empty Digest matches nothing.
type Digest string

// Digest is empty for the empty Token.
func (t Token) Digest() Digest {
	if t == "" {
		return ""
	}
	return DigestOf(string(t))
}

// DigestOf hashes texts so that no other list gives the same digest.
func DigestOf(texts ...string) Digest {
	hash := sha256.New()
	for _, text := range texts {
		sum := sha256.Sum256([]byte(text))
		hash.Write(sum[:])
	}
	return Digest(base64.RawURLEncoding.EncodeToString(hash.Sum(nil)))
}

// ParseDigest returns the empty Digest for anything that is not one.
func ParseDigest(text string) Digest {
	if sum, err := base64.RawURLEncoding.DecodeString(text); err != nil || len(text) != digestLength || len(sum) != sha256.Size {
		return ""
	}
	return Digest(text)
}

// Matches compares in constant time.
func (d Digest) Matches(other Digest) bool {
	return d != "" && subtle.ConstantTimeCompare([]byte(d), []byte(other)) == 1
}

// Package factor makes and checks the things that a user proves more than a
// password with. It does no I/O and reads no clock.
package factor

import (
	"crypto/rand"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/sealgate/sealgate/authserver/internal/token"
)

// Normal forgives the spaces, hyphens, capitals and wide digits in a typed code.
func Normal(typed string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToUpper(r)
		}
		return -1
	}, norm.NFKC.String(typed))
}

// NewShortCode returns six digits, for a message. It is safe only while tries are limited.
func NewShortCode() string {
	number, _ := rand.Int(rand.Reader, big.NewInt(1_000_000)) // rand.Reader does not fail.
	return fmt.Sprintf("%06d", number)
}

// newLongCode returns 80 bits, which need no slow hash, in groups of four.
func newLongCode() (code string, digest token.Digest) {
	var groups []string
	for group := range slices.Chunk([]byte(rand.Text()[:16]), 4) {
		groups = append(groups, string(group))
	}
	code = strings.Join(groups, "-")
	return code, longCodeDigest(code)
}

// longCodeDigest reads 0, 1 and 8, which base32 lacks, as the letters that they resemble.
func longCodeDigest(typed string) token.Digest {
	return token.DigestOf("long code", strings.NewReplacer("0", "O", "1", "I", "8", "B").Replace(Normal(typed)))
}

// AdminCode passes one challenge for a user who has no other way.
type AdminCode struct {
	Digest    token.Digest `json:"digest"`
	ExpiresAt time.Time    `json:"expiresAt"`
}

// NewAdminCode returns a code for the user, and what to store.
func NewAdminCode(expiresAt time.Time) (string, *AdminCode) {
	code, digest := newLongCode()
	return code, &AdminCode{Digest: digest, ExpiresAt: expiresAt}
}

// Accepts is false for a nil code.
func (c *AdminCode) Accepts(typed string, now time.Time) bool {
	return c != nil && now.Before(c.ExpiresAt) && c.Digest.Matches(longCodeDigest(typed))
}

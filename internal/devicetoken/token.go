// Package devicetoken is the format of device tokens, and of the Secret that
// holds their hashes. A token is random and depends on no key, so it outlives
// every rotation, and ends when its entry is removed.
package devicetoken

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"regexp"
	"strings"
	"time"

	"github.com/sealgate/sealgate/internal/compiled"
)

// prefix lets secret scanners recognise a token.
const prefix = "sgd_"

// formatMark, and a number, must begin the entries of any later format. Those of
// format 1 have no mark, and no serial number can be taken for one.
const formatMark = "format="

var serialNumber = regexp.MustCompile(`^[A-Za-z0-9][-A-Za-z0-9_.:]{0,63}$`)

// Hash is a token's SHA-256. A token has 130 random bits, so a slow hash would add nothing.
type Hash [sha256.Size]byte

// HashOf is not ok for what cannot be a token.
func HashOf(token string) (hash Hash, ok bool) {
	return sha256.Sum256([]byte(token)), strings.HasPrefix(token, prefix)
}

// Record is what is kept of a token.
type Record struct {
	Serial string
	Hash   Hash
	// ExpiresAt is zero for a token that lasts until it is withdrawn.
	ExpiresAt time.Time
}

// New draws a token.
func New(serial string, expiresAt time.Time) (token string, record Record, err error) {
	if !serialNumber.MatchString(serial) {
		return "", Record{}, errors.New("a serial number is up to 64 letters, digits and - _ . :, and starts with a letter or a digit")
	}
	token = prefix + rand.Text()
	hash, _ := HashOf(token)
	return token, Record{serial, hash, expiresAt}, nil
}

// ID is the record's key in its Secret. It is no secret.
func (r Record) ID() string { return hex.EncodeToString(r.Hash[:6]) }

// String is the record's value in its Secret.
func (r Record) String() string {
	text := r.Serial + " " + hex.EncodeToString(r.Hash[:])
	if !r.ExpiresAt.IsZero() {
		text += " " + r.ExpiresAt.UTC().Format(time.RFC3339)
	}
	return text
}

// ParseRecord is the inverse of String.
func ParseRecord(text []byte) (Record, error) {
	malformed := errors.New(`it is not an entry of "sealgate device-token create": remove it`)
	fields := strings.Fields(string(text))
	if len(fields) > 0 && strings.HasPrefix(fields[0], formatMark) {
		return Record{}, compiled.ErrNewerFormat
	}
	if len(fields) < 2 || len(fields) > 3 || !serialNumber.MatchString(fields[0]) {
		return Record{}, malformed
	}
	hash, err := hex.DecodeString(fields[1])
	if err != nil || len(hash) != sha256.Size {
		return Record{}, malformed
	}
	record := Record{Serial: fields[0], Hash: Hash(hash)}
	if len(fields) == 3 {
		if record.ExpiresAt, err = time.Parse(time.RFC3339, fields[2]); err != nil {
			return Record{}, malformed
		}
	}
	return record, nil
}

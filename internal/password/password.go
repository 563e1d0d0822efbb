// Package password makes argon2id hashes, and verifies argon2id and bcrypt ones.
package password

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

	"golang.org/x/crypto/argon2"
	"golang.org/x/crypto/bcrypt"
	"golang.org/x/text/unicode/norm"
)

// MaxLength is the longest password, in bytes.
const MaxLength = 1024

// A hash sets the cost of every attempt on its account, so its cost is bounded.
const (
	maxMemoryKiB  = 128 * 1024
	maxPasses     = 16
	maxThreads    = 16
	maxBcryptCost = 14
)

const argonParameters = "m=%d,t=%d,p=%d"

type argonHash struct {
	memoryKiB, passes uint32
	threads           uint8
	salt, sum         []byte
}

// Hash returns an argon2id hash in PHC form, at the cost that OWASP advises.
func Hash(password string) (string, error) {
	if password == "" || len(password) > MaxLength {
		return "", fmt.Errorf("a password must be from 1 to %d bytes long", MaxLength)
	}
	h := argonHash{memoryKiB: 19 * 1024, passes: 2, threads: 1, salt: make([]byte, 16), sum: make([]byte, 32)}
	_, _ = rand.Read(h.salt)
	encode := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf("$argon2id$v=19$"+argonParameters+"$%s$%s",
		h.memoryKiB, h.passes, h.threads, encode(h.salt), encode(h.derive(norm.NFC.String(password)))), nil
}

// Check says why Verify could never accept hash. The error does not quote it,
// since it may be a password put in the wrong place.
func Check(hash string) error {
	_, err := parse(hash)
	return err
}

// Verify reports whether password is the one that hash was made from. Keyboards
// differ in how they encode accents, and other tools hash what they are given,
// so it tries the composed form and then the form typed.
func Verify(hash, password string) bool {
	matches, err := parse(hash)
	if err != nil || password == "" || len(password) > MaxLength {
		return false
	}
	composed := norm.NFC.String(password)
	return matches(composed) || composed != password && matches(password)
}

func parse(hash string) (matches func(password string) bool, err error) {
	switch {
	case strings.HasPrefix(hash, "$argon2id$"):
		h, err := parseArgon(hash)
		return func(password string) bool { return subtle.ConstantTimeCompare(h.derive(password), h.sum) == 1 }, err
	case strings.HasPrefix(hash, "$2a$"), strings.HasPrefix(hash, "$2b$"), strings.HasPrefix(hash, "$2y$"):
		cost, err := bcrypt.Cost([]byte(hash))
		if err != nil || len(hash) != 60 {
			return nil, errors.New("is a damaged bcrypt hash: make a new one with sealgate hash-password")
		}
		if cost > maxBcryptCost {
			return nil, fmt.Errorf("has bcrypt cost %d, and the limit is %d: make a new one with sealgate hash-password", cost, maxBcryptCost)
		}
		return func(password string) bool {
			return bcrypt.CompareHashAndPassword([]byte(hash), []byte(password)) == nil
		}, nil
	}
	return nil, errors.New("is not an argon2id or bcrypt hash: make one with sealgate hash-password")
}

func parseArgon(hash string) (argonHash, error) {
	var h argonHash
	damaged := errors.New("is a damaged argon2id hash: make a new one with sealgate hash-password, and keep the shell from expanding its $ signs")
	parts := strings.Split(hash, "$")
	if len(parts) != 6 || parts[2] != "v=19" {
		return h, damaged
	}
	_, err := fmt.Sscanf(parts[3], argonParameters, &h.memoryKiB, &h.passes, &h.threads)
	if err != nil || parts[3] != fmt.Sprintf(argonParameters, h.memoryKiB, h.passes, h.threads) {
		return h, damaged
	}
	var saltErr, sumErr error
	h.salt, saltErr = base64.RawStdEncoding.DecodeString(parts[4])
	h.sum, sumErr = base64.RawStdEncoding.DecodeString(parts[5])
	if saltErr != nil || sumErr != nil || len(h.salt) < 8 || len(h.sum) < 16 || len(h.sum) > 128 || h.passes == 0 || h.threads == 0 {
		return h, damaged
	}
	if h.memoryKiB > maxMemoryKiB || h.passes > maxPasses || h.threads > maxThreads {
		return h, fmt.Errorf("costs more than the limit of "+argonParameters+": make a new one with sealgate hash-password", maxMemoryKiB, maxPasses, maxThreads)
	}
	return h, nil
}

func (h argonHash) derive(password string) []byte {
	return argon2.IDKey([]byte(password), h.salt, h.passes, h.memoryKiB, h.threads, uint32(len(h.sum))) //nolint:gosec // At most 128.
}

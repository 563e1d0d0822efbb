package cookie

import (
	"encoding/binary"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
)

// Claims is what a cookie says. Times are kept to the millisecond.
type Claims struct {
	SignIn identity.SignInID
	// Revision of the sign-in. It rises when the user's details change.
	Revision                        uint32
	SignedInAt, SealedAt, ExpiresAt time.Time
	identity.Choices
	identity.Proof
	identity.User
	// TrimmedFor is zero if Groups is complete. Otherwise it is the fingerprint
	// of the rules for which the groups were chosen.
	TrimmedFor uint64
	// Basic is set only on a host whose app wants HTTP Basic.
	Basic identity.Basic
}

const (
	flagPrivate = 1 << iota
	flagLight
	flagBasic
	knownFlags = flagPrivate | flagLight | flagBasic
)

// The plaintext starts with these fields, big-endian. Source, name, email and
// groups follow, each after its length in two bytes. With flagBasic, so does
// "login:password".
const (
	atSignIn         = 0
	atRevision       = atSignIn + len(identity.SignInID{})
	atSignedInAt     = atRevision + 4
	atSealedAt       = atSignedInAt + 8
	atExpiresAt      = atSealedAt + 8
	atTrimmedFor     = atExpiresAt + 8
	atKnownDevice    = atTrimmedFor + 8
	atSecondFactorAt = atKnownDevice + len(identity.DeviceID{}) // 0 for none
	atFlags          = atSecondFactorAt + 8
	fixedSize        = atFlags + 2
)

var order = binary.BigEndian

func (c *Claims) marshal() []byte {
	var flags uint16
	if c.Private {
		flags |= flagPrivate
	}
	if c.Light {
		flags |= flagLight
	}
	texts := []string{c.Source, c.Name, c.Email, string(c.Groups)}
	if c.Basic != "" {
		flags |= flagBasic
		texts = append(texts, string(c.Basic))
	}
	plaintext := make([]byte, fixedSize, 256)
	copy(plaintext[atSignIn:], c.SignIn[:])
	order.PutUint32(plaintext[atRevision:], c.Revision)
	putTime(plaintext[atSignedInAt:], c.SignedInAt)
	putTime(plaintext[atSealedAt:], c.SealedAt)
	putTime(plaintext[atExpiresAt:], c.ExpiresAt)
	order.PutUint64(plaintext[atTrimmedFor:], c.TrimmedFor)
	copy(plaintext[atKnownDevice:], c.KnownDevice[:])
	if !c.SecondFactorAt.IsZero() {
		putTime(plaintext[atSecondFactorAt:], c.SecondFactorAt)
	}
	order.PutUint16(plaintext[atFlags:], flags)
	for _, text := range texts {
		plaintext = append(order.AppendUint16(plaintext, uint16(len(text))), text...) //nolint:gosec // A cookie holds under 4 KB.
	}
	return plaintext
}

func unmarshal(plaintext []byte) (*Claims, bool) {
	if len(plaintext) < fixedSize {
		return nil, false
	}
	flags := order.Uint16(plaintext[atFlags:])
	if flags&^knownFlags != 0 {
		return nil, false
	}
	var texts [5]string
	count := len(texts)
	if flags&flagBasic == 0 {
		count--
	}
	rest := string(plaintext[fixedSize:])
	for i := range count {
		if len(rest) < 2 {
			return nil, false
		}
		end := 2 + int(rest[0])<<8 + int(rest[1])
		if len(rest) < end {
			return nil, false
		}
		texts[i], rest = rest[2:end], rest[end:]
	}
	proof := identity.Proof{KnownDevice: identity.DeviceID(plaintext[atKnownDevice:])}
	if order.Uint64(plaintext[atSecondFactorAt:]) != 0 {
		proof.SecondFactorAt = readTime(plaintext[atSecondFactorAt:])
	}
	return &Claims{
		Proof:      proof,
		SignIn:     identity.SignInID(plaintext[atSignIn:]),
		Revision:   order.Uint32(plaintext[atRevision:]),
		SignedInAt: readTime(plaintext[atSignedInAt:]),
		SealedAt:   readTime(plaintext[atSealedAt:]),
		ExpiresAt:  readTime(plaintext[atExpiresAt:]),
		Choices:    identity.Choices{Private: flags&flagPrivate != 0, Light: flags&flagLight != 0},
		User:       identity.User{Source: texts[0], Name: texts[1], Email: texts[2], Groups: identity.Groups(texts[3])},
		TrimmedFor: order.Uint64(plaintext[atTrimmedFor:]),
		Basic:      identity.Basic(texts[4]),
	}, rest == "" && (texts[4] != "") == (flags&flagBasic != 0)
}

func putTime(field []byte, at time.Time) {
	order.PutUint64(field, uint64(at.UnixMilli())) // readTime restores the sign.
}

func readTime(field []byte) time.Time {
	return time.UnixMilli(int64(order.Uint64(field))) //nolint:gosec // The field is signed.
}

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

// fixed is the start of the plaintext, big-endian. Source, name, email and
// groups follow, each after its length in two bytes. With flagBasic, so does
// "login:password".
type fixed struct {
	SignIn                          identity.SignInID
	Revision                        uint32
	SignedInAt, SealedAt, ExpiresAt int64
	TrimmedFor                      uint64
	KnownDevice                     identity.DeviceID
	// SecondFactorAt is 0 for none.
	SecondFactorAt int64
	Flags          uint16
}

func (c *Claims) marshal() []byte {
	head := fixed{c.SignIn, c.Revision, c.SignedInAt.UnixMilli(), c.SealedAt.UnixMilli(), c.ExpiresAt.UnixMilli(), c.TrimmedFor, c.KnownDevice, 0, 0}
	if !c.SecondFactorAt.IsZero() {
		head.SecondFactorAt = c.SecondFactorAt.UnixMilli()
	}
	if c.Private {
		head.Flags |= flagPrivate
	}
	if c.Light {
		head.Flags |= flagLight
	}
	texts := []string{c.Source, c.Name, c.Email, string(c.Groups)}
	if c.Basic != "" {
		head.Flags |= flagBasic
		texts = append(texts, string(c.Basic))
	}
	plaintext := must(binary.Append(nil, binary.BigEndian, &head))
	for _, text := range texts {
		plaintext = append(binary.BigEndian.AppendUint16(plaintext, uint16(len(text))), text...) //nolint:gosec // A cookie holds under 4 KB.
	}
	return plaintext
}

func unmarshal(plaintext []byte) (*Claims, bool) {
	var head fixed
	size, err := binary.Decode(plaintext, binary.BigEndian, &head)
	if err != nil || head.Flags&^knownFlags != 0 {
		return nil, false
	}
	var texts [5]string
	count := len(texts)
	if head.Flags&flagBasic == 0 {
		count--
	}
	rest := string(plaintext[size:])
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
	proof := identity.Proof{KnownDevice: head.KnownDevice}
	if head.SecondFactorAt != 0 {
		proof.SecondFactorAt = time.UnixMilli(head.SecondFactorAt)
	}
	return &Claims{
		Proof:      proof,
		SignIn:     head.SignIn,
		Revision:   head.Revision,
		SignedInAt: time.UnixMilli(head.SignedInAt),
		SealedAt:   time.UnixMilli(head.SealedAt),
		ExpiresAt:  time.UnixMilli(head.ExpiresAt),
		Choices:    identity.Choices{Private: head.Flags&flagPrivate != 0, Light: head.Flags&flagLight != 0},
		User:       identity.User{Source: texts[0], Name: texts[1], Email: texts[2], Groups: identity.Groups(texts[3])},
		TrimmedFor: head.TrimmedFor,
		Basic:      identity.Basic(texts[4]),
	}, rest == "" && (texts[4] != "") == (head.Flags&flagBasic != 0)
}

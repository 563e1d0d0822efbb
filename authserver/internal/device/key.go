// Package device recognises a browser by a key that changes at every sign-in,
// so that a copy of it gives itself away. It does no I/O and reads no clock.
package device

import (
	"encoding/base64"
	"encoding/binary"
	"log/slog"

	"github.com/sealgate/sealgate/authserver/internal/token"
)

const keyVersion = 1

var encoding = base64.RawURLEncoding.Strict()

// Key is what a device cookie holds. The zero Key is none.
type Key struct {
	// Machine stays for as long as the browser is known.
	Machine [16]byte
	// Generation counts the machine's keys, from 1.
	Generation uint32
	Secret     [32]byte
	// Tag shows that the machine was once given this key. It lets a retired key
	// be told from a damaged one without a list of every key.
	Tag [16]byte
}

// ParseKey returns the zero Key for a value that Value did not write.
func ParseKey(value string) (key Key) {
	raw, err := encoding.DecodeString(value)
	if err != nil || len(raw) != 1+binary.Size(key) || raw[0] != keyVersion {
		return Key{}
	}
	_, _ = binary.Decode(raw[1:], binary.BigEndian, &key)
	// The decoder skips line breaks.
	if key.IsZero() || key.Value() != value {
		return Key{}
	}
	return key
}

// Value is the cookie's value.
func (k Key) Value() string {
	raw, _ := binary.Append([]byte{keyVersion}, binary.BigEndian, k) // A Key has a fixed size.
	return encoding.EncodeToString(raw)
}

// IsZero reports whether k is none.
func (k Key) IsZero() bool { return k.Generation == 0 }

// LogValue implements slog.LogValuer.
func (Key) LogValue() slog.Value { return slog.StringValue("[secret]") }

// MachineDigest names the machine in the database.
func (k Key) MachineDigest() token.Digest { return token.DigestOf("machine", string(k.Machine[:])) }

func (k Key) digest() token.Digest { return token.DigestOf("login key", k.Value()) }

package identity

import (
	"encoding/hex"
	"errors"
)

// SignInID names a sign-in on every host for as long as it lasts. It is no secret.
type SignInID [16]byte

func (id SignInID) String() string { return hex.EncodeToString(id[:]) }

// MarshalText writes the id in hex.
func (id SignInID) MarshalText() ([]byte, error) { return []byte(id.String()), nil }

// UnmarshalText reads what MarshalText wrote.
func (id *SignInID) UnmarshalText(text []byte) error { return decodeID(id[:], text) }

// DeviceID names one user's trust in one browser. It is no secret.
type DeviceID [8]byte

// IsZero reports whether id names no device.
func (id DeviceID) IsZero() bool { return id == DeviceID{} }

// String is hex, and empty for no device.
func (id DeviceID) String() string {
	if id.IsZero() {
		return ""
	}
	return hex.EncodeToString(id[:])
}

// MarshalText writes the String.
func (id DeviceID) MarshalText() ([]byte, error) { return []byte(id.String()), nil }

// UnmarshalText reads what MarshalText wrote.
func (id *DeviceID) UnmarshalText(text []byte) error {
	if *id = (DeviceID{}); len(text) == 0 {
		return nil
	}
	return decodeID(id[:], text)
}

func decodeID(id, text []byte) error {
	if len(text) != hex.EncodedLen(len(id)) {
		return errors.New("an id has the wrong number of hex digits")
	}
	_, err := hex.Decode(id, text)
	return err
}

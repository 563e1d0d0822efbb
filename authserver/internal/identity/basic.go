package identity

import (
	"encoding/base64"
	"log/slog"
	"strings"
)

// MaxBasicLength bounds a Basic, which must fit in the check's reply twice.
const MaxBasicLength = 256

// Basic is "login:password", for an app that wants HTTP Basic. The empty Basic is none.
type Basic string

// NewBasic returns none if the two are too long, or if an app would split them elsewhere.
func NewBasic(login, password string) Basic {
	if strings.Contains(login, ":") || len(login)+1+len(password) > MaxBasicLength {
		return ""
	}
	return Basic(login + ":" + password)
}

// Header is the value of an Authorization header.
func (b Basic) Header() string { return "Basic " + base64.StdEncoding.EncodeToString([]byte(b)) }

// String keeps the password out of messages.
func (Basic) String() string { return "[secret]" }

// MarshalText keeps the password out of JSON.
func (b Basic) MarshalText() ([]byte, error) { return []byte(b.String()), nil }

// LogValue implements slog.LogValuer.
func (b Basic) LogValue() slog.Value { return slog.StringValue(b.String()) }

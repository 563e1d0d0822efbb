package handoff

import (
	"crypto/ecdh"
	"crypto/hpke"
	"encoding/base64"
	"fmt"
	"strings"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

// A parcel is a password in a ticket's row, encrypted with HPKE (RFC 9180). To
// open it takes both the ticket and the browser's nonce cookie, and the database
// has only their digests. The ticket alone would not do as the key: it is in a
// URL, so a proxy's log and a backup would together reveal the password.

const parcelPurpose = "sealgate/v1/ticket-parcel"

var kem = hpke.DHKEM(ecdh.X25519())

// ErrParcel means that the trip's key was changed on the way.
const ErrParcel Refusal = "the ticket's password was encrypted for another browser"

// ParcelKey is the public key of a nonce cookie. The empty ParcelKey is none.
type ParcelKey string

// KeyOf returns the key under which the portal can send a password to the holder of a nonce.
func KeyOf(nonce token.Token) (ParcelKey, error) {
	private, err := privateKeyOf(nonce)
	if err != nil {
		return "", err
	}
	return ParcelKey(base64.RawURLEncoding.EncodeToString(private.PublicKey().Bytes())), nil
}

func privateKeyOf(nonce token.Token) (hpke.PrivateKey, error) {
	return kem.DeriveKeyPair([]byte(parcelPurpose + "\x00" + string(nonce)))
}

// parseKey returns none for anything that is not a key.
func parseKey(text string) ParcelKey {
	public, err := ParcelKey(text).public()
	if err != nil {
		return ""
	}
	// Written afresh: the decoder skips line breaks, which could swell a redirect.
	return ParcelKey(base64.RawURLEncoding.EncodeToString(public.Bytes()))
}

func (k ParcelKey) public() (hpke.PublicKey, error) {
	raw, err := base64.RawURLEncoding.DecodeString(string(k))
	if err != nil {
		return nil, err
	}
	return kem.NewPublicKey(raw)
}

func wrap(password identity.Basic, key ParcelKey, ticket token.Token) (string, error) {
	if password == "" {
		return "", nil
	}
	public, err := key.public()
	if err != nil {
		return "", err
	}
	sealed, err := hpke.Seal(public, hpke.HKDFSHA256(), hpke.AES256GCM(), []byte(parcelPurpose+string(ticket)), pad(password))
	if err != nil {
		return "", fmt.Errorf("%w: %w", ErrParcel, err)
	}
	return base64.RawURLEncoding.EncodeToString(sealed), nil
}

func unwrap(parcel string, nonce, ticket token.Token) (identity.Basic, error) {
	if parcel == "" {
		return "", nil
	}
	private, err := privateKeyOf(nonce)
	if err != nil {
		return "", err
	}
	sealed, err := base64.RawURLEncoding.DecodeString(parcel)
	if err != nil {
		return "", ErrParcel
	}
	padded, err := hpke.Open(private, hpke.HKDFSHA256(), hpke.AES256GCM(), []byte(parcelPurpose+string(ticket)), sealed)
	if err != nil {
		return "", ErrParcel
	}
	return identity.Basic(strings.TrimLeft(string(padded), " ")), nil
}

// pad keeps the password's length out of the database. No login begins with a space.
func pad(password identity.Basic) []byte {
	return []byte(strings.Repeat(" ", max(identity.MaxBasicLength-len(password), 0)) + string(password))
}

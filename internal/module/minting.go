package module

import (
	"crypto/hkdf"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"slices"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/go-jose/go-jose/v4/jwt"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

const (
	// mintedIssuer is followed by POLICY/TYPE/PARTNER.
	mintedIssuer = "sealgate:"
	mintedLabel  = "sealgate partner token v1 "
)

// Why a token was not minted.
var (
	ErrNotAPartner = errors.New("the name or the password is not that of a partner for this type of device")
	ErrDevice      = errors.New("the device is not one that this partner may vouch for")
	ErrNoRealmKey  = errors.New("there is no realm key yet")
)

// minting is a partner's account at the portal.
type minting struct {
	issuer    string
	passwords [][sha256.Size]byte
	lifetime  time.Duration
}

func newMinting(spec *v1alpha1.Minting, partner string, at place) *minting {
	if spec == nil {
		return nil
	}
	m := &minting{issuer: mintedIssuer + at.chain + "/" + partner, lifetime: spec.Lifetime.Duration}
	for _, password := range loadEach(at, "passwordSecretRefs", spec.PasswordSecretRefs, sharedSecret) {
		m.passwords = append(m.passwords, sha256.Sum256(password))
	}
	return m
}

// key comes from the realm key, so the partner cannot sign for itself and tokens
// outlive cookie keys; and from the password, so tokens end when that is removed.
func (m *minting) key(realmKey []byte, password [sha256.Size]byte) ([]byte, error) {
	if len(realmKey) == 0 {
		return nil, ErrNoRealmKey
	}
	return hkdf.Key(sha256.New, realmKey, password[:], mintedLabel+m.issuer, sha256.Size)
}

func (m *minting) keys(realmKey []byte) (keys []Key) {
	for _, password := range m.passwords {
		if key, err := m.key(realmKey, password); err == nil {
			keys = append(keys, Key{material: key})
		}
	}
	return keys
}

// Order is a partner's request for a token.
type Order struct {
	Partner, Password string
	Type, Device      string
	// Lifetime may shorten the partner's. Zero leaves it.
	Lifetime time.Duration
}

// Minted is a token for a device.
type Minted struct {
	Token string
	// Device is the name that the token proves.
	Device   string
	Lifetime time.Duration
}

// Mint signs a token, if the order comes from a partner.
func (t *Types) Mint(order Order, realmKey []byte, now time.Time) (Minted, error) {
	chain, password := t.Claimed(order.Type), sha256.Sum256([]byte(order.Password))
	if chain == nil {
		return Minted{}, ErrNotAPartner
	}
	for audience, p := range chain.partners() {
		if p.name != order.Partner || !p.minting.accepts(password) {
			continue
		}
		minted := Minted{Device: chain.Type + "/" + p.name + "/" + order.Device, Lifetime: p.minting.lifetime}
		if !p.mayVouchFor(order.Device) || chain.denied[minted.Device] {
			return Minted{}, ErrDevice
		}
		if order.Lifetime > 0 {
			minted.Lifetime = min(minted.Lifetime, order.Lifetime)
		}
		key, err := p.minting.key(realmKey, password)
		if err != nil {
			return Minted{}, err
		}
		signer, err := jose.NewSigner(jose.SigningKey{Algorithm: jose.HS256, Key: key}, new(jose.SignerOptions).WithType("JWT"))
		if err != nil {
			return Minted{}, err
		}
		minted.Token, err = jwt.Signed(signer).Claims(jwt.Claims{
			Issuer: p.minting.issuer, Subject: order.Device, Audience: jwt.Audience{audience},
			IssuedAt: jwt.NewNumericDate(now), Expiry: jwt.NewNumericDate(now.Add(minted.Lifetime)),
		}).Serialize()
		return minted, err
	}
	return Minted{}, ErrNotAPartner
}

func (m *minting) accepts(password [sha256.Size]byte) bool {
	return m != nil && slices.ContainsFunc(m.passwords, func(known [sha256.Size]byte) bool {
		return subtle.ConstantTimeCompare(known[:], password[:]) == 1
	})
}

package factor

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"
)

// ErrPasskey is wrapped by every refusal of a passkey.
var ErrPasskey = errors.New("the passkey was refused")

// Passkey is a WebAuthn credential. It has fields of its own, so that the
// stored format does not follow a library's.
type Passkey struct {
	ID             []byte    `json:"id"`
	PublicKey      []byte    `json:"publicKey"`
	Transports     []string  `json:"transports,omitempty"`
	BackupEligible bool      `json:"backupEligible,omitempty"`
	SignCount      uint32    `json:"signCount,omitempty"`
	Name           string    `json:"name"`
	AddedAt        time.Time `json:"addedAt"`
	LastUsedAt     time.Time `json:"lastUsedAt,omitzero"`
}

// Label is the ID as text.
func (p *Passkey) Label() string { return base64.RawURLEncoding.EncodeToString(p.ID) }

// Owner is a user and their passkeys. It implements webauthn.User.
type Owner struct {
	Handle, Name string
	Passkeys     []*Passkey
}

// WebAuthnID implements webauthn.User.
func (o Owner) WebAuthnID() []byte { return []byte(o.Handle) }

// WebAuthnName implements webauthn.User.
func (o Owner) WebAuthnName() string { return o.Name }

// WebAuthnDisplayName implements webauthn.User.
func (o Owner) WebAuthnDisplayName() string { return o.Name }

// WebAuthnCredentials implements webauthn.User.
func (o Owner) WebAuthnCredentials() []webauthn.Credential {
	credentials := make([]webauthn.Credential, len(o.Passkeys))
	for i, passkey := range o.Passkeys {
		credentials[i] = webauthn.Credential{
			ID:            passkey.ID,
			PublicKey:     passkey.PublicKey,
			Flags:         webauthn.CredentialFlags{BackupEligible: passkey.BackupEligible},
			Authenticator: webauthn.Authenticator{SignCount: passkey.SignCount},
		}
		for _, transport := range passkey.Transports {
			credentials[i].Transport = append(credentials[i].Transport, protocol.AuthenticatorTransport(transport))
		}
	}
	return credentials
}

// Answer is a browser's reply to a Ceremony that asked it to use a passkey.
type Answer struct {
	ceremony  *Ceremony
	assertion *protocol.ParsedCredentialAssertionData
}

// ReadAnswer parses a reply, and verifies nothing.
func (c *Ceremony) ReadAnswer(reply string) (*Answer, error) {
	assertion, err := protocol.ParseCredentialRequestResponseBytes([]byte(reply))
	if err != nil {
		return nil, refused(err)
	}
	return &Answer{c, assertion}, nil
}

// Handle names the account that the answer claims to be from.
func (a *Answer) Handle() string { return string(a.assertion.Response.UserHandle) }

// Verify checks the answer against one of the owner's passkeys, and records its use there.
func (a *Answer) Verify(owner Owner, now time.Time) error {
	session := a.ceremony.session
	if len(session.UserID) == 0 {
		session.UserID = owner.WebAuthnID()
	}
	credential, err := a.ceremony.party.ValidateLogin(owner, session, a.assertion)
	if err != nil {
		return refused(err)
	}
	if credential.Authenticator.CloneWarning {
		return refused(errors.New("its counter went backwards, so it may have been copied"))
	}
	for _, passkey := range owner.Passkeys {
		if bytes.Equal(passkey.ID, credential.ID) {
			passkey.SignCount, passkey.LastUsedAt = credential.Authenticator.SignCount, now
		}
	}
	return nil
}

// NewPasskey verifies the reply to a Ceremony that asked the browser to make one.
func (c *Ceremony) NewPasskey(owner Owner, reply, name string, now time.Time) (*Passkey, error) {
	creation, err := protocol.ParseCredentialCreationResponseBytes([]byte(reply))
	if err != nil {
		return nil, refused(err)
	}
	credential, err := c.party.CreateCredential(owner, c.session, creation)
	if err != nil {
		return nil, refused(err)
	}
	if slices.ContainsFunc(owner.Passkeys, func(known *Passkey) bool { return bytes.Equal(known.ID, credential.ID) }) {
		return nil, refused(errors.New("it is enrolled already"))
	}
	passkey := &Passkey{
		ID: credential.ID, PublicKey: credential.PublicKey, BackupEligible: credential.Flags.BackupEligible,
		SignCount: credential.Authenticator.SignCount, Name: name, AddedAt: now,
	}
	for _, transport := range credential.Transport {
		passkey.Transports = append(passkey.Transports, string(transport))
	}
	return passkey, nil
}

func refused(why error) error { return fmt.Errorf("%w: %w", ErrPasskey, why) }

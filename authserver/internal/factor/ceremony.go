package factor

import (
	"encoding/json"
	"errors"
	"time"

	"github.com/go-webauthn/webauthn/protocol"
	"github.com/go-webauthn/webauthn/webauthn"

	"github.com/sealgate/sealgate/authserver/internal/token"
	"github.com/sealgate/sealgate/authserver/internal/vault"
	"github.com/sealgate/sealgate/internal/compiled"
)

// CeremonyLifetime is how long a browser has to answer with a passkey.
const CeremonyLifetime = 5 * time.Minute

// Party is the portal as passkeys know it.
type Party struct {
	Host, Origin, Name string
	Key                *compiled.RealmKey
}

// Invitation asks a browser to make or use a passkey. Its State comes back with
// the reply, so a stranger who asks for many leaves nothing in the database.
type Invitation struct {
	Create *protocol.PublicKeyCredentialCreationOptions `json:"create,omitempty"`
	Get    *protocol.PublicKeyCredentialRequestOptions  `json:"get,omitempty"`
	State  vault.Sealed                                 `json:"state"`
}

type ceremonyState struct {
	Session   *webauthn.SessionData `json:"session"`
	ExpiresAt time.Time             `json:"expiresAt"`
}

// InviteToCreate asks for a new passkey. The reply is good only with the same binding.
func (p Party) InviteToCreate(owner Owner, binding token.Digest, now time.Time) (*Invitation, error) {
	party, err := p.library()
	if err != nil {
		return nil, err
	}
	creation, session, err := party.BeginRegistration(owner,
		webauthn.WithResidentKeyRequirement(protocol.ResidentKeyRequirementPreferred),
		webauthn.WithExclusions(webauthn.Credentials(owner.WebAuthnCredentials()).CredentialDescriptors()))
	if err != nil {
		return nil, err
	}
	return p.seal(&Invitation{Create: &creation.Response}, session, binding, now)
}

// InviteToUse asks for one of an owner's passkeys. With no owner it asks for
// anyone's, and the passkey must then verify its user, since it is all the proof.
func (p Party) InviteToUse(owner *Owner, binding token.Digest, now time.Time) (*Invitation, error) {
	party, err := p.library()
	if err != nil {
		return nil, err
	}
	var assertion *protocol.CredentialAssertion
	var session *webauthn.SessionData
	if owner == nil {
		assertion, session, err = party.BeginDiscoverableLogin(webauthn.WithUserVerification(protocol.VerificationRequired))
	} else {
		assertion, session, err = party.BeginLogin(*owner)
	}
	if err != nil {
		return nil, err
	}
	// Verify looks the passkey up among those that the owner has by then.
	session.AllowedCredentialIDs = nil
	return p.seal(&Invitation{Get: &assertion.Response}, session, binding, now)
}

func (p Party) seal(invitation *Invitation, session *webauthn.SessionData, binding token.Digest, now time.Time) (*Invitation, error) {
	state, err := json.Marshal(ceremonyState{session, now.Add(CeremonyLifetime)})
	if err != nil {
		return nil, err
	}
	invitation.State, err = vault.Seal(p.Key, vault.PasskeyCeremony, binding, state)
	return invitation, err
}

// Ceremony is an Invitation that has come back.
type Ceremony struct {
	party   *webauthn.WebAuthn
	session webauthn.SessionData
}

// Resume opens an Invitation's State.
func (p Party) Resume(sealed vault.Sealed, binding token.Digest, now time.Time) (*Ceremony, error) {
	plain, err := vault.Open(p.Key, vault.PasskeyCeremony, binding, sealed)
	if err != nil {
		return nil, refused(err)
	}
	ceremony := &Ceremony{}
	state := ceremonyState{Session: &ceremony.session}
	if json.Unmarshal(plain, &state) != nil || !now.Before(state.ExpiresAt) {
		return nil, refused(errors.New("the reply came too late"))
	}
	ceremony.party, err = p.library()
	return ceremony, err
}

// Digest names the ceremony, which the caller must accept only once.
func (c *Ceremony) Digest() token.Digest { return token.DigestOf("ceremony", c.session.Challenge) }

func (p Party) library() (*webauthn.WebAuthn, error) {
	return webauthn.New(&webauthn.Config{
		RPID: p.Host, RPDisplayName: p.Name, RPOrigins: []string{p.Origin},
		AuthenticatorSelection: protocol.AuthenticatorSelection{UserVerification: protocol.VerificationPreferred},
	})
}

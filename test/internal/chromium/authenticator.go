//go:build e2e

package chromium

import "github.com/chromedp/cdproto/webauthn"

// Authenticator is a virtual security key that keeps passkeys, and whose user is always present.
type Authenticator struct {
	tab *Tab
	id  webauthn.AuthenticatorID
}

// AddAuthenticator plugs an empty one into this tab.
func (tab *Tab) AddAuthenticator() Authenticator {
	tab.t.Helper()
	Call(tab, webauthn.Enable, webauthn.EnableParams{})
	added := Call(tab, webauthn.AddVirtualAuthenticator, webauthn.AddVirtualAuthenticatorParams{Options: &webauthn.VirtualAuthenticatorOptions{
		Protocol: webauthn.AuthenticatorProtocolCtap2, Transport: webauthn.AuthenticatorTransportUsb,
		HasResidentKey: true, HasUserVerification: true, IsUserVerified: true, AutomaticPresenceSimulation: true,
	}})
	return Authenticator{tab, added.AuthenticatorID}
}

// SetVerifies says whether its signed replies claim that the user was verified.
func (a Authenticator) SetVerifies(verifies bool) {
	a.tab.t.Helper()
	Call(a.tab, webauthn.SetResponseOverrideBits, webauthn.SetResponseOverrideBitsParams{AuthenticatorID: a.id, IsBadUV: new(!verifies)})
}

// SetForges says whether its signatures are wrong.
func (a Authenticator) SetForges(forges bool) {
	a.tab.t.Helper()
	Call(a.tab, webauthn.SetResponseOverrideBits, webauthn.SetResponseOverrideBitsParams{AuthenticatorID: a.id, IsBogusSignature: &forges})
}

// StopCounting makes its passkeys send no signature counter.
func (a Authenticator) StopCounting() {
	a.tab.t.Helper()
	for _, passkey := range Call(a.tab, webauthn.GetCredentials, webauthn.GetCredentialsParams{AuthenticatorID: a.id}).Credentials {
		Call(a.tab, webauthn.SetCredentialProperties, webauthn.SetCredentialPropertiesParams{AuthenticatorID: a.id, CredentialID: passkey.CredentialID, SignCount: new(-1.0)})
	}
}

package compiled

import (
	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/keyring"
)

// OIDC is an OpenID Connect provider.
type OIDC struct {
	Issuer       string         `json:"issuer"`
	ClientID     string         `json:"clientID"`
	ClientSecret keyring.Secret `json:"clientSecret"`
	// CA is PEM. Empty means the system's roots.
	CA []byte `json:"ca,omitempty"`
	// The rest is as in the spec, where an empty field stands for its default.
	Scopes               []string                 `json:"scopes,omitempty"`
	AuthParameters       map[string]string        `json:"authParameters,omitempty"`
	Claims               v1alpha1.OIDCClaims      `json:"claims,omitzero"`
	AssumeEmailVerified  bool                     `json:"assumeEmailVerified,omitempty"`
	RequiredClaims       []v1alpha1.RequiredClaim `json:"requiredClaims,omitempty"`
	SkipReauthentication bool                     `json:"skipReauthentication,omitempty"`
	SignOutAtProvider    bool                     `json:"signOutAtProvider,omitempty"`
}

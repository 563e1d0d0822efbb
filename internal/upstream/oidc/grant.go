package oidc

import (
	"encoding/json"

	"github.com/sealgate/sealgate/internal/upstream"
	"github.com/sealgate/sealgate/internal/upstream/oauthclient"
)

const grantVersion = 1

// maxHintSize keeps the redirect that carries an ID token within nginx's 4k
// buffer. Without the hint, the provider asks the user to confirm the sign-out.
const maxHintSize = 2 << 10

// grant is the format of upstream.User.Grant.
type grant struct {
	Version      int    `json:"v"`
	Issuer       string `json:"issuer"`
	ClientID     string `json:"clientID"`
	Subject      string `json:"subject"`
	Session      string `json:"session,omitempty"`
	RefreshToken string `json:"refreshToken,omitempty"`
	// Hint is an ID token, for signing out at the provider.
	Hint  string `json:"hint,omitempty"`
	Facts facts  `json:"facts"`
}

// remember keeps the first session: that is the one that the browser has at the provider.
func (g *grant) remember(id *idToken) {
	session, _ := id.claims["sid"].(string)
	if g.Session == "" {
		g.Session = session
	}
	if session == g.Session && len(id.raw) <= maxHintSize {
		g.Hint = id.raw
	}
}

func (g grant) encode() []byte {
	g.Version = grantVersion
	data, _ := json.Marshal(g) //nolint:gosec // The caller encrypts it. It holds only strings and values that came from JSON.
	return data
}

// openGrant refuses another provider's grant, so that an edit of the Realm sends its tokens nowhere else.
func (s *Source) openGrant(data []byte) (g grant, err error) {
	if len(data) == 0 {
		return g, upstream.ErrCannotRecheck
	}
	if json.Unmarshal(data, &g) != nil || g.Version != grantVersion {
		return grant{}, oauthclient.Refuse("the sign-in's grant is not in a form that this source knows")
	}
	if g.Issuer != s.settings.Issuer || g.ClientID != s.settings.ClientID {
		return grant{}, oauthclient.Refuse("the source's issuer or client ID has changed since the sign-in")
	}
	return g, nil
}

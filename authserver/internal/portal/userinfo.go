package portal

import (
	"net/http"
	"time"
)

type userInfo struct {
	User       string    `json:"user"`
	Email      string    `json:"email"`
	Groups     []string  `json:"groups"`
	Computer   string    `json:"computer"`
	Client     string    `json:"client"`
	SignedInAt time.Time `json:"signedInAt"`
	SealedAt   time.Time `json:"sealedAt"`
	ExpiresAt  time.Time `json:"expiresAt"`
	KeyID      string    `json:"keyID"`
}

// userInfo does not refresh the cookie, so a page that polls it can still go idle.
func (p *Portal) userInfo(x *exchange) error {
	current := p.appSession(x)
	if current == nil {
		return x.signInRequired(x.here.At("/").SignInURL())
	}
	return sendJSON(x, http.StatusOK, userInfo{
		User:       current.Name,
		Email:      current.Email,
		Groups:     current.Groups.List(),
		Computer:   current.Computer(),
		Client:     current.Client(),
		SignedInAt: current.SignedInAt.UTC(),
		SealedAt:   current.SealedAt.UTC(),
		ExpiresAt:  x.jar().End(current.Claims).UTC(),
		KeyID:      current.Key.ID.String(),
	})
}

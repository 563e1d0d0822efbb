package portal

import "net/http"

// assertionKeysPath is on the portal's host.
const assertionKeysPath = "/.well-known/jwks.json"

// assertionKeys may be cached only briefly, so that an emergency rotation reaches apps.
func (p *Portal) assertionKeys(x *exchange) error {
	store := x.config.KeyStore(true)
	if store == nil {
		return errNotReady
	}
	x.w.Header().Set("Cache-Control", "public, max-age=60")
	return sendJSON(x, http.StatusOK, store.Assertions.Public())
}

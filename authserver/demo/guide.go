package demo

import "fmt"

// Browsers resolve every name under localhost to loopback by themselves. The
// three are different sites, so no cookie can be shared among them.
const (
	portalHost = "login.sealgate.localhost"
	shopHost   = "shop.acme.localhost"
	wikiHost   = "wiki.globex.localhost"
)

// Guide is what someone needs in order to try a running demo.
type Guide struct {
	Port uint16
	// Password is that of both alice and bob.
	Password string
	// ConfigDir holds the manifests. The server reloads them when they change.
	ConfigDir string
}

// IndexURL is the page that links to all the others.
func (g Guide) IndexURL() string { return g.url("localhost") }

// PortalURL is the portal's home page.
func (g Guide) PortalURL() string { return g.url(portalHost) }

// ShopURL is the first sample app.
func (g Guide) ShopURL() string { return g.url(shopHost) }

// WikiURL is the second sample app.
func (g Guide) WikiURL() string { return g.url(wikiHost) }

func (g Guide) url(host string) string { return fmt.Sprintf("http://%s:%d/", host, g.Port) }

// Instructions is the text for the terminal. It holds the password.
func (g Guide) Instructions() string {
	return fmt.Sprintf(`The Sealgate demo is ready. Open %s

  Users:     alice (in the group ops), bob (not in it)
  Password:  %s

  Shop:      %s
  Wiki:      %s
  Portal:    %s
  Manifests: %s (edits apply while it runs)

Press Ctrl+C to stop. Nothing is kept.
`, g.IndexURL(), g.Password, g.ShopURL(), g.WikiURL(), g.PortalURL(), g.ConfigDir)
}

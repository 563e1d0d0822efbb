package demo

import (
	"fmt"
	"regexp"
	"strings"
)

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
	// DataDir holds the database.
	DataDir string
	// Program is how to run sealgate from another terminal.
	Program string
}

// IndexURL is the page that links to all the others.
func (g Guide) IndexURL() string { return g.url("localhost") }

// PortalURL is the portal's home page.
func (g Guide) PortalURL() string { return g.url(portalHost) }

// ShopURL is the first sample app.
func (g Guide) ShopURL() string { return g.url(shopHost) }

// WikiURL is the second sample app.
func (g Guide) WikiURL() string { return g.url(wikiHost) }

// InboxURL lists the mail and the text messages that the server has sent.
func (g Guide) InboxURL() string { return g.IndexURL() + "inbox" }

// ThiefURL is where the demo plays a thief.
func (g Guide) ThiefURL() string { return g.url(portalHost) + thiefPath[1:] }

// AdminCommand is "sealgate admin" on the demo's database, without a subcommand.
func (g Guide) AdminCommand() string {
	return shellWord(g.Program) + " admin --data " + shellWord(g.DataDir)
}

var plainWord = regexp.MustCompile(`^[\w./-]+$`)

func shellWord(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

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
  Admin:     %s sign-ins

Mail and text messages are not sent. They appear here, and at %s
Press Ctrl+C to stop. Nothing is kept.
`, g.IndexURL(), g.Password, g.ShopURL(), g.WikiURL(), g.PortalURL(), g.ConfigDir, g.AdminCommand(), g.InboxURL())
}

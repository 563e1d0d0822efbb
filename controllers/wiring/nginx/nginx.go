// Package nginx renders the configuration that connects plain nginx to Sealgate.
package nginx

import (
	"embed"
	"errors"
	"io"
	"strings"
	"text/template"

	"github.com/sealgate/sealgate/controllers/wiring"
)

//go:embed *.conf.tmpl
var files embed.FS

var templates = template.Must(template.New("").Funcs(names).ParseFS(files, "*.conf.tmpl"))

// Server is how browsers reach a server block.
type Server struct {
	// Listen defaults to port 443 with a certificate, and to port 80 without.
	Listen []wiring.Listener
	// KeyPair is zero for plain HTTP.
	wiring.KeyPair
}

// TLS reports whether the server block ends TLS itself.
func (s Server) TLS() bool { return s.Given() }

// App is the server block of a protected app.
type App struct {
	Server
	wiring.Site
	Checks, Portals Replicas
	Upstream        wiring.Peer
	// CheckCA verifies the check listener. Without one, checks use no TLS.
	CheckCA wiring.File
	// ClientCA has clients asked for a certificate, which is passed to the check.
	ClientCA wiring.File
}

// Render writes directives for nginx's http block.
func (a App) Render(w io.Writer) error {
	if len(a.Hosts) == 0 {
		return wiring.ErrNoHost
	}
	if err := errors.Join(a.Upstream.ValidateVerified(), a.Validate(), wiring.ValidateClientCA(a.ClientCA, a.TLS())); err != nil {
		return err
	}
	return templates.ExecuteTemplate(w, "app.conf.tmpl", a)
}

// CheckUpstream names the policy's pool of connections to the check. No two
// policies share it, because Kubernetes names hold no underscore.
func (a App) CheckUpstream() string {
	return strings.Join([]string{"sealgate", a.Policy.Namespace(), a.Policy.Name()}, "_")
}

// PortalTarget is where proxy_pass finds the portal listener.
func (a App) PortalTarget() string { return a.Portals.target(a.CheckUpstream() + "_portal") }

// Portal is the server block of the portal's own host.
type Portal struct {
	Server
	Host    wiring.Host
	Portals Replicas
}

// PortalTarget is where proxy_pass finds the portal listener.
func (p Portal) PortalTarget() string { return p.Portals.target("sealgate_portal") }

// Hosts lists the one host.
func (p Portal) Hosts() []wiring.Host { return []wiring.Host{p.Host} }

// Render writes directives for nginx's http block.
func (p Portal) Render(w io.Writer) error {
	if p.Host.IsWildcard() {
		return wiring.ErrWildcardPortal
	}
	if err := p.Validate(); err != nil {
		return err
	}
	return templates.ExecuteTemplate(w, "portal.conf.tmpl", p)
}

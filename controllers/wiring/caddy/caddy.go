// Package caddy renders the Caddyfile sites that connect Caddy to Sealgate.
package caddy

import (
	_ "embed"
	"errors"
	"io"
	"strings"
	"text/template"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/internal/surface"
)

//go:embed Caddyfile.tmpl
var source string

var templates = template.Must(template.New("").Funcs(template.FuncMap{
	"identity":      surface.IdentityHeaders,
	"pathOverrides": surface.PathOverrideHeaders,
	"fromReply":     func(header string) string { return "{http.reverse_proxy.header." + header + "}" },
	"name": func(key string) string {
		return map[string]string{
			"authorization": surface.HeaderAuthorization, "replaceAuthorization": surface.HeaderReplaceAuthorization,
			"agent": surface.AgentPrefix, "check": surface.CheckForwardedPrefix,
			"method": surface.HeaderForwardedMethod, "host": surface.HeaderForwardedHost, "uri": surface.HeaderForwardedURI,
			"clientCert": surface.HeaderClientCertificate, "reason": surface.HeaderReason, "originalURI": surface.HeaderOriginalURI,
			"traefikCert": surface.HeaderTraefikCertificate,
		}[key]
	},
}).Parse(source))

// Server is how browsers reach a site. By default that is HTTPS on port 443,
// with a certificate that Caddy obtains.
type Server struct {
	Listen    wiring.Listener
	TLS       wiring.KeyPair
	PlainHTTP bool
	// ClientCA has clients asked for a certificate, which is passed to the check.
	ClientCA wiring.File
}

func (s Server) validate() error {
	if s.PlainHTTP && s.TLS.Given() {
		return errors.New("plain HTTP has no use for a certificate: leave out one or the other")
	}
	return errors.Join(s.TLS.Validate(), wiring.ValidateClientCA(s.ClientCA, !s.PlainHTTP))
}

// Addresses is the head of a site block.
func (s Server) Addresses(hosts []wiring.Host) string {
	scheme, port := "https://", ""
	if s.PlainHTTP {
		scheme = "http://"
	}
	if s.Listen.Port() != "" {
		port = ":" + s.Listen.Port()
	}
	var addresses []string
	for _, host := range hosts {
		addresses = append(addresses, scheme+host.String()+port)
	}
	return strings.Join(addresses, ", ")
}

// App is the site of a protected app.
type App struct {
	Server
	wiring.Site
	Check, Upstream wiring.Peer
	Portal          wiring.Address
}

// Render writes a site block.
func (a App) Render(w io.Writer) error {
	if len(a.Hosts) == 0 {
		return wiring.ErrNoHost
	}
	if err := errors.Join(a.validate(), a.Upstream.Validate()); err != nil {
		return err
	}
	return templates.ExecuteTemplate(w, "app", a)
}

// Portal is the site of the portal's own host.
type Portal struct {
	Server
	Host    wiring.Host
	Address wiring.Address
}

// Hosts lists the one host.
func (p Portal) Hosts() []wiring.Host { return []wiring.Host{p.Host} }

// Render writes a site block.
func (p Portal) Render(w io.Writer) error {
	if p.Host.IsWildcard() {
		return wiring.ErrWildcardPortal
	}
	if err := p.validate(); err != nil {
		return err
	}
	return templates.ExecuteTemplate(w, "portal", p)
}

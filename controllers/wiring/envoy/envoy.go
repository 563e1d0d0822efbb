// Package envoy renders the bootstrap file of an Envoy that stands alone in front of an app.
package envoy

import (
	_ "embed"
	"errors"
	"io"
	"slices"
	"strings"
	"text/template"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/internal/surface"
)

//go:embed bootstrap.yaml.tmpl
var source string

var bootstrap = template.Must(template.New("").Funcs(template.FuncMap{
	"agentPrefix":     func() string { return surface.AgentPrefix },
	"checkPrefix":     func() string { return surface.CheckEnvoyPolicyPrefix },
	"policyExtension": func() string { return surface.PolicyExtension },
	"agentOnly":       func() []string { return []string{surface.HeaderReason, surface.HeaderOriginalURI} },
	"identity":        surface.IdentityHeaders,
	"lower":           strings.ToLower,
}).Parse(source))

// Bootstrap is one listener that serves an app, the portal or both.
type Bootstrap struct {
	// Listen defaults to port 443 with a certificate, and to port 80 without.
	Listen wiring.Listener
	TLS    wiring.KeyPair
	// ClientCA has clients asked for a certificate, which is passed to the check.
	ClientCA wiring.File
	Portal   wiring.Address
	// PortalHost is zero if something else serves the portal's own host.
	PortalHost wiring.Host
	// App is nil for the portal alone.
	App *App
}

// App is a protected app.
type App struct {
	wiring.Site
	Upstream wiring.Peer
	// Check is the gRPC listener, or with OverHTTP the check listener.
	Check    wiring.Peer
	OverHTTP bool
}

// ServesPortal reports whether the listener has the portal's own host.
func (b Bootstrap) ServesPortal() bool { return b.PortalHost != wiring.Host{} }

// Cluster is a Peer under the name by which routes and filters know it.
type Cluster struct {
	Name string
	wiring.Peer
	HTTP2 bool
}

// Clusters lists everything that Envoy connects to.
func (b Bootstrap) Clusters() []Cluster {
	clusters := []Cluster{{Name: "sealgate_portal", Peer: wiring.Listening(b.Portal, wiring.File{})}}
	if b.App == nil {
		return clusters
	}
	return append(clusters, Cluster{"sealgate_check", b.App.Check, !b.App.OverHTTP}, Cluster{Name: b.App.Name(), Peer: b.App.Upstream})
}

// Name is that of the app's virtual host and cluster. No two policies share
// it, because Kubernetes names hold no underscore.
func (a *App) Name() string { return "app_" + a.Policy.Namespace() + "_" + a.Policy.Name() }

// Render writes a file for "envoy -c".
func (b Bootstrap) Render(w io.Writer) error {
	if err := errors.Join(b.validate(), b.TLS.Validate(), wiring.ValidateClientCA(b.ClientCA, b.TLS.Given())); err != nil {
		return err
	}
	return bootstrap.Execute(w, b)
}

func (b Bootstrap) validate() error {
	switch {
	case b.PortalHost.IsWildcard():
		return wiring.ErrWildcardPortal
	case b.App == nil && b.ServesPortal():
		return nil
	case b.App == nil || len(b.App.Hosts) == 0:
		return wiring.ErrNoHost
	case slices.Contains(b.App.Hosts, b.PortalHost):
		return errors.New("the portal's host cannot also be an app's")
	}
	return b.App.Upstream.ValidateVerified()
}

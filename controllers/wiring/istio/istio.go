// Package istio renders the resources that have an app's sidecars ask Sealgate.
package istio

import (
	_ "embed"
	"errors"
	"io"
	"strings"
	"text/template"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/internal/surface"
)

//go:embed istio.yaml.tmpl
var source string

var templates = template.Must(template.New("").Funcs(template.FuncMap{
	"agentPrefix": func() string { return surface.AgentPrefix },
	"checkPrefix": func() string { return surface.CheckEnvoyPolicyPrefix },
	"checkPort":   func() int { return wiring.CheckPort },
	"identity":    surface.IdentityHeaders,
	"initials":    func() []string { return strings.Split("abcdefghijklmnopqrstuvwxyz0123456789", "") },
	"lower":       strings.ToLower,
	"provider":    func(policy wiring.Policy) string { return wiring.ObjectName(policy.String()) },
	"portalPort":  func() int { return wiring.PortalPort },
}).Parse(source))

var errNoGateway = errors.New("name the Istio Gateway that browsers come through, such as --gateway istio-system/public")

// Mesh is a policy's extension provider. It checks over HTTP, because Istio's
// gRPC provider cannot name a policy, and whoever held the host would decide.
type Mesh struct {
	Policy   wiring.Policy
	Sealgate wiring.Service
}

// Render writes a part of Istio's meshConfig.
func (m Mesh) Render(w io.Writer) error { return templates.ExecuteTemplate(w, "mesh", m) }

// App is the resources of a protected app, in its policy's namespace.
//
// The sidecar checks everything. A policy on the gateway would have to pick
// requests by host and path, and a spelling that it missed would go unchecked.
type App struct {
	wiring.Site
	Sealgate wiring.Service
	Gateway  Gateway
	Pods     Selector
}

// Render writes manifests.
func (a App) Render(w io.Writer) error {
	switch {
	case len(a.Hosts) == 0:
		return wiring.ErrNoHost
	case len(a.Pods.Labels()) == 0:
		return errors.New("say which pods are the app's, such as --selector app=web")
	case a.Gateway == Gateway{}:
		return errNoGateway
	}
	return templates.ExecuteTemplate(w, "app", a)
}

// Portal is the route to the portal's own host, in Sealgate's namespace.
type Portal struct {
	Host     wiring.Host
	Sealgate wiring.Service
	Gateway  Gateway
}

// Render writes a manifest.
func (p Portal) Render(w io.Writer) error {
	switch {
	case p.Host.IsWildcard():
		return wiring.ErrWildcardPortal
	case p.Gateway == Gateway{}:
		return errNoGateway
	}
	return templates.ExecuteTemplate(w, "portal", p)
}

//go:build e2e

package stack

import (
	"testing"

	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/nginx"
	"github.com/sealgate/sealgate/test/internal/process"
)

// Proxy is an nginx on a port of its own.
type Proxy struct {
	Addr string

	stack   *Stack
	process *process.Process
}

// NewProxy picks the port for another nginx in front of the same server and app.
func (s *Stack) NewProxy(t testing.TB) *Proxy {
	t.Helper()
	return &Proxy{Addr: process.FreeAddr(t), stack: s}
}

// Start runs nginx with the files in its http block.
func (p *Proxy) Start(t testing.TB, files ...string) {
	t.Helper()
	p.process = nginx.Start(t, files...)
}

// Authority is the Host header for a host of this proxy.
func (p *Proxy) Authority(host string) string { return host + ":" + process.Port(p.Addr) }

// URL is a path on a host of this proxy.
func (p *Proxy) URL(host, path string) string { return "https://" + p.Authority(host) + path }

// PortalConfig is what "sealgate proxy-config nginx" prints for the portal.
func (p *Proxy) PortalConfig(t testing.TB) string {
	t.Helper()
	return p.Config(t, "nginx", "--portal")
}

// AppConfig is what "sealgate proxy-config nginx" prints for a policy. The flags override the stack's.
func (p *Proxy) AppConfig(t testing.TB, policy string, flags ...string) string {
	t.Helper()
	own := []string{"--policy", "apps/" + policy, "--upstream", p.stack.App.URL, "--check-addr", p.stack.CheckAddr}
	return p.Config(t, "nginx", append(own, flags...)...)
}

// Config is what "sealgate proxy-config" prints for a kind of proxy on this port.
func (p *Proxy) Config(t testing.TB, kind string, flags ...string) string {
	t.Helper()
	s := p.stack
	cmd := binary.Command(t, "proxy-config", kind, "--listen", p.Addr, "--portal-addr", s.PortalAddr,
		"--tls-cert", s.Certificate.CertFile, "--tls-key", s.Certificate.KeyFile)
	if s.Cluster != nil {
		cmd.Env = append(cmd.Env, "KUBECONFIG="+s.Cluster.Kubeconfig)
	} else {
		cmd.Args = append(cmd.Args, "--config", s.ConfigDir)
	}
	cmd.Args = append(cmd.Args, flags...)
	return binary.Output(t, cmd)
}

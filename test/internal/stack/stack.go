//go:build e2e

// Package stack runs Sealgate as its users do: the real program, behind a real
// nginx with the configuration that the program printed, in front of an app.
package stack

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/sealgate/sealgate/test/internal/app"
	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/certs"
	"github.com/sealgate/sealgate/test/internal/chromium"
	"github.com/sealgate/sealgate/test/internal/controlplane"
	"github.com/sealgate/sealgate/test/internal/process"
	"github.com/sealgate/sealgate/test/internal/wait"
)

// PortalHost is on a different site from the domains one.test, two.test and
// three.test, which the certificate also covers.
const PortalHost = "login.corp.test"

// Options describe a stack.
type Options struct {
	// Manifests are all but the Realm. Of two with one kind and name, the later counts.
	Manifests []Manifest
	// Realm holds further fields of the Realm's spec.
	Realm string
	// Sources are further identity sources, after the one named local.
	Sources string
	// Cluster runs a control plane and the operator. Otherwise the server reads files.
	Cluster bool
	// ServeFlags are added to those of "sealgate serve".
	ServeFlags []string
	// ProxyAddr is for a test that must know the portal's URL beforehand. Empty picks a port.
	ProxyAddr string
	// NoNginx leaves Proxy's port for the test to start another proxy on.
	NoNginx bool
}

// Stack is a running installation.
type Stack struct {
	App *app.App
	// Proxy serves the portal and every policy.
	Proxy  *Proxy
	Server *process.Process
	// Operator, ServerKubeconfig and Cluster are zero when the server reads files.
	Operator                                   *process.Process
	ServerKubeconfig                           string
	Cluster                                    *controlplane.ControlPlane
	CheckAddr, GRPCAddr, PortalAddr, AdminAddr string
	Certificate                                certs.Server
	ConfigDir                                  string

	dataDir            string
	serveFlags         []string
	operatorKubeconfig string
}

// Start runs a stack until the test ends.
func Start(t testing.TB, options Options) *Stack {
	t.Helper()
	s := &Stack{
		App:         app.Start(t),
		CheckAddr:   process.FreeAddr(t),
		GRPCAddr:    process.FreeAddr(t),
		PortalAddr:  process.FreeAddr(t),
		AdminAddr:   process.FreeAddr(t),
		Certificate: certs.New(t, "*.corp.test", "*.one.test", "*.two.test", "*.three.test"),
		ConfigDir:   t.TempDir(),
		dataDir:     t.TempDir(),
		serveFlags:  options.ServeFlags,
	}
	s.Proxy = s.NewProxy(t)
	s.Proxy.Addr = cmp.Or(options.ProxyAddr, s.Proxy.Addr)
	if options.Cluster {
		s.startCluster(t)
	}
	s.Apply(t, append(slices.Clone(options.Manifests), Realm(s.Proxy.URL(PortalHost, ""), options.Sources, options.Realm))...)
	if options.Cluster {
		s.Kubectl(t, "wait", "sealgate", "--all", "--all-namespaces", "--for=condition=Ready", "--timeout="+wait.Patience.String())
	}
	s.StartServer(t)
	if options.NoNginx {
		return s
	}

	var policies []string
	for _, manifest := range options.Manifests {
		if manifest.Kind == "AuthPolicy" && !slices.Contains(policies, manifest.Name) {
			policies = append(policies, manifest.Name)
		}
	}
	files := []string{s.Proxy.PortalConfig(t)}
	for _, policy := range policies {
		files = append(files, s.Proxy.AppConfig(t, policy))
	}
	s.Proxy.Start(t, files...)
	return s
}

// Apply writes the manifests to files, and in a cluster applies those with
// kubectl. It does not wait for them to take effect.
func (s *Stack) Apply(t testing.TB, manifests ...Manifest) {
	t.Helper()
	for _, manifest := range manifests {
		// The server ignores hidden files, and so never sees half of one.
		draft := filepath.Join(s.ConfigDir, ".draft")
		if err := os.WriteFile(draft, []byte(manifest.YAML()), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := os.Rename(draft, filepath.Join(s.ConfigDir, manifest.fileName())); err != nil {
			t.Fatal(err)
		}
	}
	if s.Cluster != nil {
		s.Kubectl(t, "apply", "-f", s.ConfigDir)
	}
}

// StartServer runs "sealgate serve", with the same data each time, and waits until it is ready.
func (s *Stack) StartServer(t testing.TB) {
	t.Helper()
	s.LaunchServer(t)
	s.AwaitReady(t)
}

// LaunchServer is StartServer without the wait.
func (s *Stack) LaunchServer(t testing.TB) {
	t.Helper()
	cmd := binary.Command(t, "serve", "--data", s.dataDir,
		"--check-addr", s.CheckAddr, "--grpc-addr", s.GRPCAddr, "--portal-addr", s.PortalAddr, "--admin-addr", s.AdminAddr)
	if s.Cluster != nil {
		cmd.Env = append(cmd.Env, "KUBECONFIG="+s.ServerKubeconfig)
	} else {
		cmd.Args = append(cmd.Args, "--config", s.ConfigDir)
	}
	cmd.Args = append(cmd.Args, s.serveFlags...)
	s.Server = process.Start(t, "sealgate serve", cmd)
}

// AwaitReady waits until /readyz answers 200.
func (s *Stack) AwaitReady(t testing.TB) {
	t.Helper()
	s.Server.Await(t, "the server is ready", func() error {
		_, err := s.Admin("/readyz")
		return err
	})
}

// Admin returns the body of a path on the admin listener, which must answer 200.
func (s *Stack) Admin(path string) (string, error) {
	return process.Get("http://" + s.AdminAddr + path)
}

// URL is a path on a host of the stack's proxy.
func (s *Stack) URL(host, path string) string { return s.Proxy.URL(host, path) }

// Browser returns an HTTP client with no cookies yet, which reaches the stack's
// listeners and those of the other proxies.
func (s *Stack) Browser(t testing.TB, others ...*Proxy) *browser.Browser {
	ports := []string{process.Port(s.Proxy.Addr), process.Port(s.CheckAddr)}
	for _, proxy := range others {
		ports = append(ports, process.Port(proxy.Addr))
	}
	return browser.New(t, s.Certificate.Roots, ports...)
}

// Chromium starts a real browser that blocks third-party cookies.
func (s *Stack) Chromium(t testing.TB) *chromium.Tab {
	t.Helper()
	return chromium.Start(t, s.ChromiumOptions())
}

// ChromiumOptions let a real browser reach the stack.
func (s *Stack) ChromiumOptions() chromium.Options {
	return chromium.Options{Hosts: []string{"*.test"}, TrustSPKI: s.Certificate.SPKI}
}

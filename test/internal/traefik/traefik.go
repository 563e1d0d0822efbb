//go:build e2e

// Package traefik runs a real Traefik that takes its routes from an API server,
// and that reaches nothing but loopback.
package traefik

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"sigs.k8s.io/yaml"

	"github.com/sealgate/sealgate/test/internal/process"
)

// Options are all that differs from Traefik's defaults, but for its calls home and its delays.
type Options struct {
	Kubeconfig, IngressClass string
	// EntryPoints are keyed by name.
	EntryPoints map[string]EntryPoint
	Network     Network
}

// EntryPoint is a listener.
type EntryPoint struct {
	Addr string
	// TrustedIPs may send X-Forwarded-* headers, as a balancer does.
	TrustedIPs []string
}

type settings = map[string]any

// Start runs Traefik with its Ingress and CRD providers. Its routes appear some time later.
func (p Program) Start(t testing.TB, options Options) *process.Process {
	t.Helper()
	entryPoints := settings{}
	for name, entryPoint := range options.EntryPoints {
		entry := settings{"address": entryPoint.Addr, "transport": settings{"lifeCycle": settings{"graceTimeOut": "1s"}}}
		if len(entryPoint.TrustedIPs) > 0 {
			entry["forwardedHeaders"] = settings{"trustedIPs": entryPoint.TrustedIPs}
		}
		entryPoints[name] = entry
	}
	config, err := yaml.Marshal(settings{
		"global":      settings{"checkNewVersion": false, "sendAnonymousUsage": false},
		"log":         settings{"level": "INFO", "noColor": true},
		"entryPoints": entryPoints,
		"providers": settings{
			"providersThrottleDuration": "50ms",
			"kubernetesIngress":         settings{"ingressClass": options.IngressClass},
			"kubernetesCRD":             settings{},
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	file := filepath.Join(dir, "traefik.yaml")
	if err := os.WriteFile(file, config, 0o600); err != nil {
		t.Fatal(err)
	}
	// SOCKS, because an HTTP proxy is told the request's Host, and not which endpoint Traefik chose.
	proxy := "socks5://" + options.Network.serve(t)
	cmd := exec.Command(string(p), "--configFile", file)
	cmd.Env = []string{"HOME=" + dir, "KUBECONFIG=" + options.Kubeconfig, "HTTP_PROXY=" + proxy, "HTTPS_PROXY=" + proxy}
	return process.Start(t, "traefik", cmd)
}

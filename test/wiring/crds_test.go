//go:build e2e

package wiring_test

import (
	"encoding/json"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/sealgate/sealgate/test/internal/binary"
)

// The proxies' modules are fetched for their CRDs alone, and so are not in
// go.mod, where they would bring all their dependencies.
var (
	traefikCRDs = moduleFiles{
		"github.com/traefik/traefik/v3@v3.7.13", "h1:T8wy9KuaFzCkmXCqAzDy7t73pBDR1DHrJe3pqXpNXTw=",
		"docs/content/reference/dynamic-configuration/traefik.io_", []string{"middlewares"},
	}
	// Traefik serves no Middleware until it can list all of these too.
	otherTraefikCRDs = moduleFiles{traefikCRDs.module, traefikCRDs.sum, traefikCRDs.prefix, []string{
		"ingressroutes", "ingressroutetcps", "ingressrouteudps", "middlewaretcps", "serverstransports", "serverstransporttcps",
		"tlsoptions", "tlsstores", "traefikservices",
	}}
	envoyGatewayCRDs = moduleFiles{
		"github.com/envoyproxy/gateway@v1.9.1", "h1:vAVp6/AlBXJ1aOhp1mxL7fNEzVEfjADUguUhm2wzxQY=",
		"charts/gateway-helm/charts/crds/crds/generated/gateway.envoyproxy.io_", []string{"securitypolicies"},
	}
	gatewayCRDs = moduleFiles{
		"sigs.k8s.io/gateway-api", "",
		"config/crd/standard/gateway.networking.k8s.io_", []string{"gatewayclasses", "gateways", "httproutes", "referencegrants"},
	}
)

type moduleFiles struct {
	// module has a version and a sum, unless go.mod and go.sum give them.
	module, sum string
	prefix      string
	names       []string
}

func (m moduleFiles) flags(t *testing.T) (flags []string) {
	t.Helper()
	cmd := exec.Command("go", "mod", "download", "-json", m.module)
	if m.sum != "" {
		cmd.Dir = t.TempDir()
	}
	var module struct{ Dir, Sum string }
	must(t, json.Unmarshal([]byte(binary.Output(t, cmd)), &module))
	if m.sum != "" && module.Sum != m.sum {
		t.Fatalf("%s has the sum %s, want %s", m.module, module.Sum, m.sum)
	}
	for _, name := range m.names {
		flags = append(flags, "-f", filepath.Join(module.Dir, m.prefix+name+".yaml"))
	}
	return flags
}

func (c *cluster) install(t *testing.T, crds moduleFiles) {
	t.Helper()
	files := crds.flags(t)
	c.kubectl(t, "", append([]string{"create"}, files...)...)
	c.kubectl(t, "", append([]string{"wait", "--for=condition=Established"}, files...)...)
}

//go:build e2e

// Package caddy runs a real Caddy that touches nothing outside its own folder.
package caddy

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/process"
)

// No admin port, no port 80, and no certificate authority is ever asked.
const frame = `{
	admin off
	auto_https off
	grace_period 1s
	servers {
		protocols h1 h2
	}
}
`

// Start runs Caddy with the sites, and waits until it listens. A Caddyfile that
// draws a warning, even for its layout, fails the test.
func Start(t testing.TB, sites ...string) *process.Process {
	t.Helper()
	program, err := exec.LookPath(cmp.Or(os.Getenv("CADDY_BIN"), "caddy"))
	if err != nil {
		t.Fatalf("%v: run hack/setup.sh, or set CADDY_BIN", err)
	}
	dir := t.TempDir()
	caddyfile := filepath.Join(dir, "Caddyfile")
	if err := os.WriteFile(caddyfile, []byte(frame+"\n"+strings.Join(sites, "\n")), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(program, "run", "--config", caddyfile)
	cmd.Env = append(os.Environ(), "HOME="+dir, "XDG_CONFIG_HOME="+dir, "XDG_DATA_HOME="+dir)
	caddy := process.Start(t, "caddy", cmd)
	caddy.Await(t, "caddy listens", func() error {
		if !strings.Contains(caddy.Output(), "serving initial configuration") {
			return errors.New("it has not said so")
		}
		return nil
	})
	for line := range strings.Lines(caddy.Output()) {
		if strings.Contains(line, `"level":"warn"`) && strings.Contains(line, `"caddyfile"`) && !strings.Contains(line, "deprecated") {
			t.Fatalf("caddy started with a warning: %s", line)
		}
	}
	return caddy
}

//go:build e2e

package traefik

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/sealgate/sealgate/test/internal/checkout"
)

const howToGetIt = "found no Traefik: put a v3 binary on PATH or name it in TRAEFIK_BIN, or install micromamba, with which the tests fetch one"

// Program is the path of a Traefik.
type Program string

// Find installs the pinned Traefik if there is none. Debian has no package for it,
// so without micromamba the test is skipped, unless it runs in CI.
func Find(t testing.TB) Program {
	t.Helper()
	if named := os.Getenv("TRAEFIK_BIN"); named != "" {
		path, err := exec.LookPath(named)
		if err != nil {
			t.Fatalf("TRAEFIK_BIN: %v", err)
		}
		return Program(path)
	}
	if path, err := exec.LookPath("traefik"); err == nil {
		return Program(path)
	}
	if _, err := exec.LookPath("micromamba"); err != nil {
		if os.Getenv("CI") != "" {
			t.Fatal(howToGetIt)
		}
		t.Skip(howToGetIt)
	}
	dir, err := checkout.Tool("traefik")
	if err != nil {
		t.Fatalf("%v: name a Traefik v3 of your own in TRAEFIK_BIN", err)
	}
	return Program(filepath.Join(dir, "traefik"))
}

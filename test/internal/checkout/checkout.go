//go:build e2e

// Package checkout finds the project's own files and pinned tools, from any test's folder.
package checkout

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
)

// Path locates a file by its slash-separated path from the project's root.
func Path(name string) string {
	_, source, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(source), "..", "..", "..", filepath.FromSlash(name))
}

// Tool returns the folder of a set in hack/tools, which it installs first if need be.
func Tool(set string) (string, error) {
	install := exec.Command(Path("hack/tool.sh"), set)
	install.Stderr = os.Stderr
	dir, err := install.Output()
	if err != nil {
		return "", fmt.Errorf("hack/tool.sh %s: %w", set, err)
	}
	return string(bytes.TrimSpace(dir)), nil
}

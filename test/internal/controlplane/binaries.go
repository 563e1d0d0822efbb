package controlplane

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const toolScript = "hack/tool.sh"

// checkoutRoot walks up from the test's working directory.
func checkoutRoot() (string, error) {
	dir, err := os.Getwd()
	if err != nil {
		return "", err
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, toolScript)); err == nil {
			return dir, nil
		}
	}
	return "", errors.New("run the tests from inside a checkout of Sealgate")
}

func findBinaries(root string) (string, error) {
	dir := os.Getenv("KUBEBUILDER_ASSETS")
	if dir == "" {
		build := exec.Command(filepath.Join(root, toolScript), "controlplane")
		build.Stderr = os.Stderr
		out, err := build.Output()
		if err != nil {
			return "", fmt.Errorf("%s controlplane: %w", toolScript, err)
		}
		dir = strings.TrimSpace(string(out))
	}
	for _, name := range []string{"etcd", "kube-apiserver", "kubectl"} {
		if _, err := os.Stat(filepath.Join(dir, name)); err != nil {
			return "", fmt.Errorf("%w: put %s there, or unset KUBEBUILDER_ASSETS to have it built", err, name)
		}
	}
	return dir, nil
}

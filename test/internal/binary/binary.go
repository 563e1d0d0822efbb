//go:build e2e

// Package binary provides the sealgate program to tests.
package binary

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
)

// buildDir is set by Main, which removes it.
var buildDir string

var path = sync.OnceValues(func() (string, error) {
	if prebuilt := os.Getenv("SEALGATE_BIN"); prebuilt != "" {
		return exec.LookPath(prebuilt)
	}
	if buildDir == "" {
		return "", errors.New("TestMain must call binary.Main")
	}
	built := filepath.Join(buildDir, "sealgate")
	output, err := exec.Command("go", "build", "-o", built, "github.com/sealgate/sealgate/cmd/sealgate").CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("%w\n%s", err, output)
	}
	return built, nil
})

// Main is the body of TestMain for a package that uses the program.
func Main(m interface{ Run() int }) {
	var err error
	if buildDir, err = os.MkdirTemp("", "sealgate-bin-"); err != nil {
		panic(err)
	}
	code := m.Run()
	_ = os.RemoveAll(buildDir)
	os.Exit(code)
}

// Command prepares to run the program named by SEALGATE_BIN, or else one built once for this run.
func Command(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	program, err := path()
	if err != nil {
		t.Fatalf("getting the sealgate program: %v", err)
	}
	cmd := exec.Command(program, args...)
	// A test must never reach the developer's own cluster.
	cmd.Env = append(os.Environ(), "KUBECONFIG="+os.DevNull, "KUBERNETES_SERVICE_HOST=")
	return cmd
}

// Output runs a command that must succeed, and returns its standard output.
func Output(t testing.TB, cmd *exec.Cmd) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd.Args, err, &stderr)
	}
	return string(output)
}

//go:build e2e

package chart_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/util/yaml"

	"github.com/sealgate/sealgate/test/internal/expect"
)

const (
	chart = "../../charts/sealgate"
	// required are the values with no default, as config/site has them.
	required = "--set=portalURL=https://login.example.com,domain=example.com,users.secretName=users"
)

var helmPath = sync.OnceValues(func() (string, error) {
	if path := os.Getenv("HELM_BIN"); path != "" {
		return exec.LookPath(path)
	}
	build := exec.Command("../../hack/tool.sh", "helm")
	build.Stderr = os.Stderr
	dir, err := build.Output()
	return filepath.Join(strings.TrimSpace(string(dir)), "helm"), err
})

// helm returns the standard output. The error holds the standard error.
func helm(t *testing.T, kubeconfig string, args ...string) (string, error) {
	t.Helper()
	path, err := helmPath()
	expect.NoError(t, err)
	cmd := exec.Command(path, args...)
	// Nothing of the user's: no cluster, plugin or cache.
	cmd.Env = []string{"HOME=" + t.TempDir(), "KUBECONFIG=" + kubeconfig}
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("helm %s: %w: %s", args[0], err, &stderr)
	}
	return string(output), err
}

func template(t *testing.T, flags ...string) (string, error) {
	t.Helper()
	return helm(t, os.DevNull, append([]string{"template", "sealgate", chart, "--namespace=sealgate"}, flags...)...)
}

func render(t *testing.T, flags ...string) objects {
	t.Helper()
	manifest, err := template(t, append([]string{required}, flags...)...)
	expect.NoError(t, err)
	return parse(t, manifest)
}

// objects are keyed by "Kind/name".
type objects map[string]*unstructured.Unstructured

func parse(t *testing.T, manifest string) objects {
	t.Helper()
	parsed := objects{}
	for decoder := yaml.NewYAMLToJSONDecoder(strings.NewReader(manifest)); ; {
		object := &unstructured.Unstructured{}
		err := decoder.Decode(&object.Object)
		if errors.Is(err, io.EOF) {
			return parsed
		}
		expect.NoError(t, err)
		if object.Object != nil {
			parsed[object.GetKind()+"/"+object.GetName()] = object
		}
	}
}

// typed fails on a field that T does not have.
func typed[T any](t *testing.T, all objects, key string) (object T) {
	t.Helper()
	if all[key] == nil {
		t.Fatalf("there is no %s", key)
	}
	expect.NoError(t, runtime.DefaultUnstructuredConverter.FromUnstructuredWithValidation(all[key].Object, &object, true))
	return object
}

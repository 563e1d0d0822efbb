//go:build e2e

package chart_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/sealgate/sealgate/test/internal/expect"
)

var taggedImage = regexp.MustCompile(`image: sealgate:\S+`)

// dist runs the script behind "make dist" for no platform, since each takes minutes to compile.
func dist(t *testing.T, folder string, settings ...string) error {
	t.Helper()
	helm, err := helmPath()
	expect.NoError(t, err)
	cmd := exec.Command("../../hack/dist.sh", folder)
	cmd.Env = slices.Concat(os.Environ(), []string{"HELM_BIN=" + helm, "KUBECONFIG=" + os.DevNull, "PLATFORMS=", "VERSION=", "IMAGE="}, settings)
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%w: %s", err, output)
	}
	return nil
}

func TestDist(t *testing.T) {
	t.Parallel()
	const image = "registry.example.com:5000/team/sealgate:1.2.3-rc.1"
	folder := t.TempDir()
	expect.NoError(t, dist(t, folder, "VERSION=v1.2.3-rc.1", "IMAGE=registry.example.com:5000/team/sealgate"))
	install, site, packaged := filepath.Join(folder, "install.yaml"), filepath.Join(folder, "site.yaml"), filepath.Join(folder, "sealgate-1.2.3-rc.1.tgz")
	read := func(t *testing.T, path string) string {
		t.Helper()
		content, err := os.ReadFile(path)
		expect.NoError(t, err)
		return string(content)
	}
	c := newCluster(t, "sealgate")

	t.Run("one apply installs it on an empty cluster", func(t *testing.T) {
		created := c.kubectl(t, "apply", "--filename", install)
		if got, want := strings.Count(created, " created\n"), len(parse(t, read(t, install))); got != want {
			t.Errorf("%d of %d objects were created:\n%s", got, want, created)
		}
		expect.Contains(t, c.kubectl(t, "get", "deployment/sealgate-operator", "deployment/sealgate-server", "--namespace=sealgate",
			"--output=jsonpath={.items[*].spec.template.spec.containers[*].image}"), image+" "+image)

		c.kubectl(t, "wait", "--for=condition=Established", "crd", "--all")
		c.apply(t, c.users())
		c.kubectl(t, "apply", "--filename", site)
		operator := c.startPod(t, "sealgate-operator")
		c.awaitReady(t)
		operator.stop(t)
	})

	t.Run("the manifests match kustomize", func(t *testing.T) {
		for path, source := range map[string]string{install: "../../config", site: "../../config/site"} {
			got := parse(t, strings.ReplaceAll(read(t, path), image, "sealgate"))
			want := parse(t, taggedImage.ReplaceAllString(c.kubectl(t, "kustomize", source), "image: sealgate"))
			if diff := cmp.Diff(want, got); diff != "" {
				t.Errorf("-kustomize +%s:\n%s", filepath.Base(path), diff)
			}
		}
	})

	t.Run("the chart names the image", func(t *testing.T) {
		manifest, err := helm(t, os.DevNull, "template", "sealgate", packaged, "--namespace=sealgate", "--include-crds", required)
		expect.NoError(t, err)
		expect.Contains(t, manifest, `image: "`+image+`"`, "kind: CustomResourceDefinition")
	})

	t.Run("each file has a checksum", func(t *testing.T) {
		sums := read(t, filepath.Join(folder, "checksums.txt"))
		for _, path := range []string{install, site, packaged} {
			expect.Contains(t, sums, fmt.Sprintf("%x  %s\n", sha256.Sum256([]byte(read(t, path))), filepath.Base(path)))
		}
	})

	t.Run("mistakes are refused", func(t *testing.T) {
		wantRefusal(t, dist(t, folder), "is not empty")
		wantRefusal(t, dist(t, t.TempDir(), "VERSION=latest"), "VERSION must be like")
		wantRefusal(t, dist(t, t.TempDir(), "IMAGE=sealgate:1.2.3"), "without a tag")
		wantRefusal(t, dist(t, t.TempDir(), "PLATFORMS=linux-amd64"), "PLATFORMS takes")
	})
}

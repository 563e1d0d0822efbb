package manifest_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/internal/manifest"
)

func writeFiles(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		err := os.MkdirAll(filepath.Dir(path), 0o700)
		if target, isLink := strings.CutPrefix(text, "-> "); err == nil && isLink {
			err = os.Symlink(target, path)
		} else if err == nil {
			err = os.WriteFile(path, []byte(text), 0o600)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestFolderIsReadAsKubernetesMountsItAndEditorsLeaveIt(t *testing.T) {
	set, err := manifest.Read(writeFiles(t, map[string]string{
		"..2026_01_02/realm.yaml":     realm,
		"..2026_01_02/apps/web/a.YML": policy,
		"..data":                      "-> ..2026_01_02",
		"realm.yaml":                  "-> ..data/realm.yaml",
		"apps":                        "-> ..data/apps",
		"keys/loop":                   "-> ..",
		"keys/keys.yml":               keyStore,
		"keys/keys.yml~":              keyStore,
		"keys/keys.yml.bak":           keyStore,
		"keys/#keys.yml#":             keyStore,
		"keys/.#keys.yml":             "-> nobody@host.1234",
		"README.md":                   "not a manifest",
		"kustomization.yaml":          "resources: [realm.yaml]",
	}), "sealgate")
	if err != nil {
		t.Fatal(err)
	}
	if got := set.Resources; len(got.Realms) != 1 || len(got.AuthPolicies) != 1 || len(got.KeyStores) != 1 {
		t.Errorf("got %+v", got)
	}
}

func TestReadNamesEveryFileAtFault(t *testing.T) {
	dir := writeFiles(t, map[string]string{
		"a.yaml": policy, "b.yaml": "\n" + policy, "gone.yaml": "-> nowhere",
		"large.yaml": strings.Repeat("#", manifest.MaxFileSize+1),
	})
	_, err := manifest.Read(dir, "sealgate")
	const want = `b.yaml:2: AuthPolicy shop/web: is already defined at a.yaml:1; remove or rename one
gone.yaml: cannot be read: no such file or directory
large.yaml: is larger than 16 MiB; split it into several files`
	if err == nil || strings.ReplaceAll(err.Error(), dir+"/", "") != want {
		t.Errorf("got:\n%v", err)
	}
}

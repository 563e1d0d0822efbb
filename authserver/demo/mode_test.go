package demo

import (
	"os"
	"testing"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

func TestTheSwitchLeavesAnAuthPolicysModeAlone(t *testing.T) {
	const policy = "kind: AuthPolicy\nspec:\n  mode: Enforce\n"
	around := func(recognition string) string {
		return policy + "---\nkind: DevicePolicy\nspec:\n\n  # Or mode: Enforce.\n  recognition: {" + recognition + "}\n---\n" + policy
	}
	for _, test := range []struct {
		before, after string
		mode          v1alpha1.RecognitionMode
	}{
		{"mode: Enforce", "mode: Observe", v1alpha1.RecognitionObserve},
		{"maxDevices: 2", "maxDevices: 2", ""},
	} {
		guide := Guide{ConfigDir: t.TempDir()}
		if err := os.WriteFile(guide.manifestsFile(), []byte(around(test.before)), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := guide.setMode(v1alpha1.RecognitionObserve); err != nil {
			t.Fatal(err)
		}
		if got, _ := os.ReadFile(guide.manifestsFile()); string(got) != around(test.after) || guide.mode() != test.mode {
			t.Errorf("with %s, the mode became %q and the manifests:\n%s", test.before, guide.mode(), got)
		}
	}
}

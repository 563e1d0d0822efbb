package demo

import (
	"os"
	"path/filepath"
	"regexp"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

// modeField stays within the DevicePolicy's document, since an AuthPolicy may have a mode too.
var modeField = regexp.MustCompile(`(?m)^(kind: DevicePolicy\b.*\n(?:(?:[^-\n].*)?\n)*?[^#\n]*\bmode: *)(Observe|Enforce)\b`)

// mode is the DevicePolicy's, or empty if the user has edited it away.
func (g Guide) mode() v1alpha1.RecognitionMode {
	manifests, _ := os.ReadFile(g.manifestsFile())
	if match := modeField.FindSubmatch(manifests); match != nil {
		return v1alpha1.RecognitionMode(match[2])
	}
	return ""
}

// setMode edits that one word, and so keeps the user's own edits.
func (g Guide) setMode(mode v1alpha1.RecognitionMode) error {
	manifests, err := os.ReadFile(g.manifestsFile())
	if err != nil {
		return err
	}
	// The server ignores hidden files, and so never sees half of one.
	draft := filepath.Join(g.ConfigDir, ".draft")
	if err := os.WriteFile(draft, modeField.ReplaceAll(manifests, []byte("${1}"+mode)), 0o600); err != nil { //nolint:gosec // The demo's own folder.
		return err
	}
	return os.Rename(draft, g.manifestsFile())
}

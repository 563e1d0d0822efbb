package demo

import (
	"bytes"
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"text/template"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/password"
)

//go:embed manifests.yaml.tmpl
var manifestsTemplate string

func writeManifests(guide Guide, inbox *inbox) error {
	hash, err := password.Hash(guide.Password)
	if err != nil {
		return err
	}
	var manifests bytes.Buffer
	err = template.Must(template.New("manifests").Parse(manifestsTemplate)).Execute(&manifests, struct {
		PortalURL, PasswordHash string
		Apps                    []app
		Inbox                   notifiers
	}{strings.TrimSuffix(guide.PortalURL(), "/"), hash, sampleApps(guide), inbox.notifiers})
	if err == nil {
		err = os.Mkdir(guide.ConfigDir, 0o700)
	}
	if err == nil {
		err = os.WriteFile(guide.manifestsFile(), manifests.Bytes(), 0o600)
	}
	if err != nil {
		return fmt.Errorf("writing the demo's manifests: %w", err)
	}
	return nil
}

func (g Guide) manifestsFile() string { return filepath.Join(g.ConfigDir, "demo.yaml") }

var modeField = regexp.MustCompile(`(\bmode: *)(Observe|Enforce)\b`)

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

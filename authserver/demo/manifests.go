package demo

import (
	"bytes"
	_ "embed"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"text/template"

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

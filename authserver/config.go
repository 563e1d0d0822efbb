// Package authserver runs the check, the portal and what keeps them current.
package authserver

import (
	"errors"
	"log/slog"
	"net"
	"path/filepath"

	"k8s.io/client-go/rest"
)

// Config configures Run.
type Config struct {
	// ConfigDir is a folder of manifests. Empty means the compiled Secrets in Cluster.
	ConfigDir string
	Cluster   *rest.Config
	// Namespace is Sealgate's own.
	Namespace string
	// DataDir holds the default database, and with ConfigDir the keys.
	DataDir string
	// DatabaseURL is sqlite:PATH. Empty means sealgate.db in DataDir.
	DatabaseURL string
	// The listeners must all be set. Run closes them.
	Check, Portal, Admin net.Listener
	// Logger must be set.
	Logger *slog.Logger
}

func (c Config) databaseURL() string {
	if c.DatabaseURL != "" {
		return c.DatabaseURL
	}
	return "sqlite:" + filepath.Join(c.DataDir, "sealgate.db")
}

func (c Config) validate() error {
	if (c.ConfigDir == "") == (c.Cluster == nil) {
		return errors.New("set exactly one of ConfigDir and Cluster")
	}
	return nil
}

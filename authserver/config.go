// Package authserver runs the check, the portal and what keeps them current.
package authserver

import (
	"crypto/tls"
	"errors"
	"log/slog"
	"net"
	"time"

	"k8s.io/client-go/rest"

	"github.com/sealgate/sealgate/authserver/internal/keypair"
	"github.com/sealgate/sealgate/authserver/internal/store"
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
	// DatabaseURL is sqlite:PATH or postgres://…. Empty means sealgate.db in DataDir.
	DatabaseURL string
	// The listeners must be set, except GRPC. Run closes them.
	Check, GRPC, Portal, Admin net.Listener
	// CheckTLSCert and CheckTLSKey are PEM files for Check and GRPC, which are
	// followed as they change. Empty means no TLS.
	CheckTLSCert, CheckTLSKey string
	// Drain is how long Run goes on serving, not ready, after its context ends.
	Drain time.Duration
	// Logger must be set.
	Logger *slog.Logger
}

func (c Config) databaseURL() string { return store.URL(c.DatabaseURL, c.DataDir) }

// checkTLS is nil without a certificate.
func (c Config) checkTLS() (config *tls.Config, err error) {
	if c.CheckTLSCert != "" {
		config, err = keypair.Follow(c.CheckTLSCert, c.CheckTLSKey, c.Logger)
	}
	return config, err
}

func (c Config) validate() error {
	if (c.ConfigDir == "") == (c.Cluster == nil) {
		return errors.New("set exactly one of ConfigDir and Cluster")
	}
	if c.Drain < 0 {
		return errors.New("the time to drain cannot be negative")
	}
	if (c.CheckTLSCert == "") != (c.CheckTLSKey == "") {
		return errors.New("a certificate and its key go together: give both or neither")
	}
	return nil
}

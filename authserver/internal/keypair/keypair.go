// Package keypair serves a TLS certificate from files that may be renewed.
package keypair

import (
	"bytes"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"sync"
)

type files struct {
	certFile, keyFile string
	logger            *slog.Logger

	mu sync.Mutex
	// certPEM and keyPEM were last read, whether or not they made a pair.
	certPEM, keyPEM []byte
	current         *tls.Certificate
}

// Follow returns a configuration that reads the files at each handshake, which
// costs far less than the handshake and sees any way of replacing them. They
// must make a pair now. Whenever they later do not, the last pair is served.
func Follow(certFile, keyFile string, logger *slog.Logger) (*tls.Config, error) {
	f := &files{certFile: certFile, keyFile: keyFile, logger: logger}
	if err := f.reload(); err != nil {
		return nil, fmt.Errorf("reading the certificate %s and its key %s: %w", certFile, keyFile, err)
	}
	return &tls.Config{MinVersion: tls.VersionTLS12, GetCertificate: f.certificate}, nil
}

func (f *files) certificate(*tls.ClientHelloInfo) (*tls.Certificate, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if err := f.reload(); err != nil {
		f.logger.Warn("kept the last good TLS certificate", "file", f.certFile, "error", err)
	}
	return f.current, nil
}

// reload reports each bad state of the files once.
func (f *files) reload() error {
	certPEM, certErr := os.ReadFile(f.certFile)
	keyPEM, keyErr := os.ReadFile(f.keyFile)
	if f.current != nil && bytes.Equal(certPEM, f.certPEM) && bytes.Equal(keyPEM, f.keyPEM) {
		return nil
	}
	f.certPEM, f.keyPEM = certPEM, keyPEM
	if err := errors.Join(certErr, keyErr); err != nil {
		return err
	}
	pair, err := tls.X509KeyPair(certPEM, keyPEM)
	if err != nil {
		return err
	}
	f.current = &pair
	f.logger.Info("read a TLS certificate", "file", f.certFile, "expires", pair.Leaf.NotAfter)
	return nil
}

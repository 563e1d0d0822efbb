// Package tlsclient says how Sealgate verifies the servers that it calls.
package tlsclient

import (
	"crypto/tls"
	"crypto/x509"
)

// Trusting trusts the PEM certificates in ca alone, or the system's roots if ca
// is empty. A ca that cannot be read trusts nothing.
func Trusting(ca []byte) *tls.Config {
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if len(ca) > 0 {
		config.RootCAs = x509.NewCertPool()
		config.RootCAs.AppendCertsFromPEM(ca)
	}
	return config
}

//go:build e2e

package certs

import (
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"testing"
)

// Client is a client's certificate, under an authority of its own.
type Client struct {
	tls.Certificate
	PEM, AuthorityPEM string
}

// NewClient issues a certificate with a common name.
func NewClient(t testing.TB, name string) Client {
	t.Helper()
	authority, authorityKey := issue(t, &x509.Certificate{
		Subject: pkix.Name{CommonName: "Authority of " + name}, KeyUsage: x509.KeyUsageCertSign, IsCA: true, BasicConstraintsValid: true,
	}, nil, nil)
	leaf, key := issue(t, &x509.Certificate{Subject: pkix.Name{CommonName: name}, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth}}, authority, authorityKey)
	asPEM := func(c *x509.Certificate) string {
		return string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: c.Raw}))
	}
	return Client{tls.Certificate{Certificate: [][]byte{leaf.Raw}, PrivateKey: key}, asPEM(leaf), asPEM(authority)}
}

//go:build e2e

// Package certs makes a throwaway certificate authority and a server certificate.
package certs

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"encoding/pem"
	"os"
	"path/filepath"
	"testing"
	"time"
)

// Server is a certificate on disk, and what a client needs to trust it.
type Server struct {
	CertFile, KeyFile string
	// Roots and AuthorityFile hold the authority alone.
	Roots         *x509.CertPool
	AuthorityFile string
	// SPKI is the base64 SHA-256 of the server's public key.
	SPKI string
}

// New issues a certificate for the names under an authority of its own.
func New(t testing.TB, names ...string) Server {
	t.Helper()
	authority, authorityKey := issue(t, &x509.Certificate{
		Subject:               pkix.Name{CommonName: "Sealgate test authority"},
		KeyUsage:              x509.KeyUsageCertSign,
		IsCA:                  true,
		BasicConstraintsValid: true,
	}, nil, nil)
	leaf, key := issue(t, &x509.Certificate{
		Subject:     pkix.Name{CommonName: "Sealgate test server"},
		KeyUsage:    x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
		DNSNames:    names,
	}, authority, authorityKey)
	keyDER, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	digest := sha256.Sum256(leaf.RawSubjectPublicKeyInfo)
	server := Server{
		CertFile:      writePEM(t, filepath.Join(dir, "tls.crt"), "CERTIFICATE", leaf.Raw),
		KeyFile:       writePEM(t, filepath.Join(dir, "tls.key"), "PRIVATE KEY", keyDER),
		AuthorityFile: writePEM(t, filepath.Join(dir, "ca.crt"), "CERTIFICATE", authority.Raw),
		Roots:         x509.NewCertPool(),
		SPKI:          base64.StdEncoding.EncodeToString(digest[:]),
	}
	server.Roots.AddCert(authority)
	return server
}

// issue signs the certificate with its own key when there is no parent.
func issue(t testing.TB, template, parent *x509.Certificate, parentKey *ecdsa.PrivateKey) (*x509.Certificate, *ecdsa.PrivateKey) {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		t.Fatal(err)
	}
	if parent == nil {
		parent, parentKey = template, key
	}
	template.NotBefore, template.NotAfter = time.Now().Add(-time.Hour), time.Now().Add(24*time.Hour)
	der, err := x509.CreateCertificate(rand.Reader, template, parent, key.Public(), parentKey)
	if err != nil {
		t.Fatal(err)
	}
	certificate, err := x509.ParseCertificate(der)
	if err != nil {
		t.Fatal(err)
	}
	return certificate, key
}

func writePEM(t testing.TB, path, kind string, der []byte) string {
	t.Helper()
	if err := os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

package wiring

import "errors"

// KeyPair is a proxy's own certificate. The zero value is none.
type KeyPair struct{ Certificate, Key File }

// Given reports whether there is a certificate.
func (k KeyPair) Given() bool { return k.Certificate.Given() }

// Validate refuses half of a pair.
func (k KeyPair) Validate() error {
	if k.Certificate.Given() != k.Key.Given() {
		return errors.New("a certificate and its key go together: give both or neither")
	}
	return nil
}

// ValidateClientCA refuses a CA for clients' certificates on a listener that would never see one.
func ValidateClientCA(ca File, endsTLS bool) error {
	if ca.Given() && !endsTLS {
		return errors.New("client certificates need the proxy to end TLS itself: give it a certificate, or leave out --client-ca")
	}
	return nil
}

// Peer is something that a proxy connects to.
type Peer struct {
	Upstream
	// CA verifies the peer, if it has TLS.
	CA File
}

// Listening is one of Sealgate's listeners, which has TLS if there is a CA to verify it.
func Listening(address Address, ca File) Peer {
	return Peer{Upstream{Address: address, TLS: ca.Given()}, ca}
}

// Validate refuses a CA that would be ignored.
func (p Peer) Validate() error {
	if !p.TLS && p.CA.Given() {
		return errors.New("a CA file has no effect on an http upstream: use https, or leave it out")
	}
	return nil
}

// ValidateVerified is Validate for a proxy that trusts a peer blindly unless it is given a CA.
func (p Peer) ValidateVerified() error {
	if p.TLS && !p.CA.Given() {
		return errors.New("an https upstream needs a CA file to verify it against, such as --upstream-ca /etc/ssl/certs/ca-certificates.crt")
	}
	return p.Validate()
}

// Package module reads a request's device type and runs that type's chain. The
// compiler and the server build chains with the same code: one to find a spec's
// problems and the Secret values that it needs, the other to use them. Nothing
// here does I/O or reads a clock.
package module

import (
	"net/netip"
	"strings"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

// A module verifies one thing about a request.
type module interface {
	// verify returns the name that the request proves, if any.
	verify(*Request) (name string, refusal *Refusal)
	// scheme is for WWW-Authenticate, and empty if the module takes no credential.
	scheme() string
}

// newModule always returns one. What is wrong in its settings admits nobody.
func newModule(spec v1alpha1.Module, at place) (kind string, built module) {
	switch {
	case spec.Session != nil:
		return "session", session{}
	case spec.ClientCertificate != nil:
		return "clientCertificate", newClientCertificate(spec.ClientCertificate, at.in("clientCertificate"))
	case spec.SignedRequest != nil:
		return "signedRequest", newSignedRequest(spec.SignedRequest, at.in("signedRequest"))
	case spec.PartnerToken != nil:
		return "partnerToken", newPartnerToken(spec.PartnerToken, at.in("partnerToken"))
	case spec.DeviceToken != nil:
		return "deviceToken", newDeviceToken(spec.DeviceToken, at.in("deviceToken"))
	case spec.IPAllowList != nil:
		return "ipAllowList", newIPAllowList(spec.IPAllowList, at.in("ipAllowList"))
	case spec.PassThrough != nil:
		return "passThrough", passThrough{}
	}
	at.invalid("name a module, such as passThrough: {}")
	return "", ipAllowList{}
}

// Header gives the values of a client's header, whatever the case of its name.
type Header interface {
	Values(name string) []string
}

// Request is what modules see.
type Request struct {
	Method string
	Secure bool
	// Host is canonical, and Authority adds any port but the scheme's default.
	Host, Authority string
	// URI is the path and the query, as the client sent them.
	URI    string
	Header Header
	// Address is the client's, as far as trusted proxies vouch for it.
	Address netip.Addr
	// PeerCertificate is URL-escaped PEM, from a field that no client can set.
	PeerCertificate string
	// Encodings are those of the proxies that could have sent the check.
	Encodings []v1alpha1.CertificateEncoding
	SignedIn  bool
	Now       time.Time
	// RealmKey is nil until there is one.
	RealmKey []byte
	Memory

	serialNumber string
}

// Memory is what a replica keeps between requests. Without a part of it, the
// modules that need that part refuse.
type Memory struct {
	Replays *Replays
	KeySets KeySets
}

// Fault is the kind of a Refusal.
type Fault int

// The faults.
const (
	Missing Fault = iota + 1
	Malformed
	Invalid
	Expired
	Withdrawn
	Replayed
	WrongAddress
	SignedOut
	UnknownType
	AmbiguousType
)

// Refusal says why a request did not pass.
type Refusal struct {
	Fault Fault
	// Module is the field's name in the API.
	Module string
	// Cause is for the log. It quotes nothing from the request.
	Cause string

	scheme string
}

// Challenge is the value of WWW-Authenticate.
func (r *Refusal) Challenge() string {
	challenge := r.scheme + ` realm="sealgate"`
	if r.scheme == bearer && r.Fault != Missing {
		challenge += `, error="invalid_token"`
	}
	return challenge
}

const bearer = "Bearer"

func refuse(fault Fault, cause string) *Refusal { return &Refusal{Fault: fault, Cause: cause} }

// clockSkew is how far a client's clock may be ahead.
const clockSkew = 30 * time.Second

// only returns the value of a header that must come once.
func (r *Request) only(header string) (string, *Refusal) {
	switch values := r.Header.Values(header); {
	case len(values) > 1:
		return "", refuse(Malformed, "the header "+header+" came more than once")
	case len(values) == 0 || values[0] == "":
		return "", refuse(Missing, "there is no header "+header)
	default:
		return values[0], nil
	}
}

// token reads a header, which by default is Authorization.
func (r *Request) token(header v1alpha1.HeaderName) (string, *Refusal) {
	if header != "" && !strings.EqualFold(string(header), "Authorization") {
		return r.only(string(header))
	}
	value, refusal := r.only("Authorization")
	if refusal != nil {
		return "", refusal
	}
	name, token, _ := strings.Cut(value, " ")
	if !strings.EqualFold(name, bearer) {
		return "", refuse(Missing, "the scheme in Authorization is not Bearer")
	}
	return strings.TrimSpace(token), nil
}

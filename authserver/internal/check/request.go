package check

import (
	"net/http"
	"net/netip"
	"strings"
	"time"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/authserver/internal/clientaddr"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/weburl"
	"github.com/sealgate/sealgate/internal/module"
	"github.com/sealgate/sealgate/internal/surface"
)

// Request is a client's request in no proxy's dialect. An adapter fills in the
// exported fields and passes each of the client's headers to AddHeader. Its
// text may be borrowed, and so may that of its Decision.
type Request struct {
	// Policy is "namespace/name", to which the host must belong.
	Policy string
	// ByHost stands for Policy where a proxy cannot name one: the host's own applies.
	ByHost bool
	Method string
	// Authority and URI are as the client sent them.
	Authority, URI string
	// Fault, if set, denies the request.
	Fault reason.Reason
	// Header is for the headers that a DevicePolicy names. It may be nil.
	Header module.Header
	// Peer is the address that connected to the proxy. Empty means the last in X-Forwarded-For.
	Peer string
	// PeerCertificate is URL-escaped PEM, from a field that no client can set.
	PeerCertificate string
	// Patience is how long the proxy is sure to wait for a refusal.
	Patience time.Duration

	// needsPeer is set in a dialect whose X-Forwarded-For may be all the client's own.
	needsPeer                  bool
	encodings                  []v1alpha1.CertificateEncoding
	forwardedFor               string
	cookies                    string
	fetchMode, accept, upgrade string
	methodOverride             string
	hasOrigin, hasMethodToTest bool
}

// The encodings of the proxies that speak each dialect.
var (
	nginxEncodings     = []v1alpha1.CertificateEncoding{v1alpha1.CertificateNginx}
	forwardedEncodings = []v1alpha1.CertificateEncoding{v1alpha1.CertificateTraefik, v1alpha1.CertificateCaddy}
	envoyEncodings     = []v1alpha1.CertificateEncoding{v1alpha1.CertificateEnvoy}
)

// AddHeader takes note of one header line.
func (r *Request) AddHeader(name, value string) {
	is := func(known string) bool { return sameName(name, known) }
	overrides := surface.MethodOverrideHeaders()
	switch {
	case is("Cookie"):
		if r.cookies != "" {
			value = r.cookies + "; " + value
		}
		r.cookies = value
	case is(surface.HeaderForwardedFor):
		if r.forwardedFor != "" {
			value = r.forwardedFor + "," + value
		}
		r.forwardedFor = value
	case is("Sec-Fetch-Mode"):
		r.fetchMode = value
	case is("Accept"):
		r.accept = value
	case is("Upgrade"):
		r.upgrade = value
	case is("Origin"):
		r.hasOrigin = true
	case is("Access-Control-Request-Method"):
		r.hasMethodToTest = true
	case is(overrides[0]), is(overrides[1]), is(overrides[2]):
		r.setOnce(&r.methodOverride, strings.ToUpper(value))
	case is("Connection"):
		// A proxy drops the headers named here, even those it has just set.
		for option := range strings.SplitSeq(value, ",") {
			if readsAsIdentityHeader(strings.TrimSpace(option)) {
				r.Fault = reason.ForgedHeader
			}
		}
	case name == foldedLine:
		// No proxy sends one, and programs differ in how they join it.
		r.Fault = reason.MalformedRequest
	case readsAsIdentityHeader(name) && strings.Count(name, "-") != 2:
		// The proxy overwrites X-Auth-User, but not X_Auth_User.
		r.Fault = reason.ForgedHeader
	}
}

// setOnce keeps the value of a header that must not come twice.
func (r *Request) setOnce(field *string, value string) {
	if *field != "" || value == "" {
		r.Fault = reason.AmbiguousRequest
	}
	*field = value
}

func (r *Request) header() module.Header {
	if r.Header == nil {
		return http.Header{}
	}
	return r.Header
}

func (r *Request) client(trusted clientaddr.Proxies) netip.Addr {
	if r.Peer == "" && r.needsPeer {
		return netip.Addr{}
	}
	return trusted.Reported(r.Peer, r.forwardedFor)
}

func (r *Request) isNavigation() bool {
	return weburl.IsNavigation(r.fetchMode, r.accept, r.upgrade)
}

func (r *Request) isPreflight() bool {
	return r.Method == http.MethodOptions && r.hasOrigin && r.hasMethodToTest && r.methodOverride == ""
}

// readsAsIdentityHeader compares as CGI and its heirs do, to which all punctuation is alike.
func readsAsIdentityHeader(name string) bool {
	if name == "" || name[0] != 'X' && name[0] != 'x' {
		return false
	}
	for _, header := range surface.IdentityHeaders() {
		if len(name) == len(header) && strings.EqualFold(strings.Map(punctuationToHyphen, name), header) {
			return true
		}
	}
	return false
}

func punctuationToHyphen(r rune) rune {
	if 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' {
		return r
	}
	return '-'
}

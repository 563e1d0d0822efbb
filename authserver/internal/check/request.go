package check

import (
	"net/http"
	"strings"

	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/weburl"
	"github.com/sealgate/sealgate/internal/surface"
)

// Request is a client's request in no proxy's dialect. An adapter fills in the
// exported fields and passes each of the client's headers to AddHeader.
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

	cookies                    string
	fetchMode, accept          string
	methodOverride             string
	hasOrigin, hasMethodToTest bool
	isWebSocket                bool
}

// AddHeader takes note of one header line.
func (r *Request) AddHeader(name, value string) {
	is := func(known string) bool { return strings.EqualFold(name, known) }
	switch {
	case is("Cookie"):
		if r.cookies != "" {
			value = r.cookies + "; " + value
		}
		r.cookies = value
	case is("Sec-Fetch-Mode"):
		r.fetchMode = value
	case is("Accept"):
		r.accept = value
	case is("Upgrade"):
		r.isWebSocket = strings.EqualFold(value, "websocket")
	case is("Origin"):
		r.hasOrigin = true
	case is("Access-Control-Request-Method"):
		r.hasMethodToTest = true
	case is("X-HTTP-Method-Override"), is("X-HTTP-Method"), is("X-Method-Override"):
		r.setOnce(&r.methodOverride, strings.ToUpper(value))
	case is("Connection"):
		// A proxy drops the headers named here, even those it has just set.
		for option := range strings.SplitSeq(value, ",") {
			if readsAsIdentityHeader(strings.TrimSpace(option)) {
				r.Fault = reason.ForgedHeader
			}
		}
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

func (r *Request) isNavigation() bool {
	return !r.isWebSocket && weburl.IsNavigation(r.fetchMode, r.accept)
}

func (r *Request) isPreflight() bool {
	return r.Method == http.MethodOptions && r.hasOrigin && r.hasMethodToTest && r.methodOverride == ""
}

// readsAsIdentityHeader compares as CGI and its heirs do, to which all punctuation is alike.
func readsAsIdentityHeader(name string) bool {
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

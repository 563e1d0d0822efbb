package check

import (
	"net/http"

	"github.com/sealgate/sealgate/authserver/internal/pages"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/refusal"
	"github.com/sealgate/sealgate/internal/hostname"
	"github.com/sealgate/sealgate/internal/surface"
)

// A shared cache must not hand one user's refreshed cookie to the next.
const cacheControlOnRefresh = "private"

// clientReply is a response that a proxy hands to the client as it is.
type clientReply struct {
	status int
	header http.Header
	body   []byte
}

func (r *clientReply) Header() http.Header { return r.header }

func (r *clientReply) WriteHeader(status int) { r.status = status }

func (r *clientReply) Write(data []byte) (int, error) {
	r.body = append(r.body, data...)
	return len(data), nil
}

// refuse is what the client gets for a request that is not allowed.
func (c *Checker) refuse(request *Request, decision *Decision) *clientReply {
	reply := &clientReply{header: http.Header{surface.HeaderReason: {string(decision.Reason)}}}
	switch signIn := decision.Reason.Outcome() == reason.SignIn; {
	case signIn && request.isNavigation():
		// Absolute, because Traefik resolves any other against the check's own address.
		reply.header.Set("Location", decision.URL.SignInURL())
		reply.header.Set("Cache-Control", "no-store")
		reply.status = http.StatusFound
	case signIn:
		refusal.SignInRequired(reply, decision.URL.SignInURL())
	case decision.Reason.Outcome() == reason.Challenge:
		reply.header.Set("WWW-Authenticate", decision.Refusal.Challenge())
		refusal.CredentialRequired(reply, decision.Reason)
	default:
		c.explain(reply, request, decision)
	}
	// The proxy frames the body.
	reply.header.Del("Content-Length")
	return reply
}

func (c *Checker) explain(reply *clientReply, request *Request, decision *Decision) {
	denial := refusal.Denial{Realm: c.Config.Current().Realm, Reason: decision.Reason, Session: decision.Session}
	if authority, valid := hostname.ParseAuthority(request.Authority); valid {
		denial.Host = authority.Host
	}
	if request.isNavigation() {
		// Without the client's Accept-Encoding, because gRPC carries the body as text.
		err := pages.Render(reply, &http.Request{Method: http.MethodGet}, http.StatusForbidden, denial.Realm.Brand(), denial.Page())
		if err == nil {
			return
		}
		c.Logger.Error("a denial's page could not be made", "error", err)
	}
	denial.Failure().Send(reply, http.StatusForbidden)
}

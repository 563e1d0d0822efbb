package check

import (
	"net/http"
	"strings"

	"github.com/valyala/fasthttp"

	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/tarpit"
	"github.com/sealgate/sealgate/authserver/internal/weburl"
	"github.com/sealgate/sealgate/internal/hostname"
	"github.com/sealgate/sealgate/internal/surface"
)

// serveNginx speaks auth_request, which understands only 2xx, 401 and 403, and
// keeps a connection only if the reply has no body.
func (c *Checker) serveNginx(ctx *fasthttp.RequestCtx, policy string) {
	header := httpHeader{&ctx.Request.Header}
	request := Request{Policy: policy, Header: header, Patience: tarpit.MaxDelay, needsPeer: true}
	request.encodings = nginxEncodings
	routedTo, isIngressNginx := ingressNginxHost(ctx)
	var originalURL string
	for name, value := range header.lines() {
		switch {
		case sameName(name, surface.HeaderOriginalURL):
			request.setOnce(&originalURL, value)
		case sameName(name, surface.HeaderOriginalMethod):
			request.setOnce(&request.Method, value)
		case sameName(name, surface.HeaderRealIP):
			request.setOnce(&request.Peer, value)
		case sameName(name, "X-Forwarded-Proto") && isIngressNginx:
			// ingress-nginx always removes this header. Traefik, which can serve the same
			// annotations, always sets it, and leaves X-Original-URL for the client to choose.
			request.Fault = reason.AmbiguousRequest
		default:
			request.AddHeader(name, value)
		}
	}
	request.Authority, request.URI, _ = weburl.Split(originalURL)
	// nginx routes "GET https://a/" with "Host: b" to a, and X-Original-URL says b.
	if isIngressNginx {
		if claimed, valid := hostname.ParseAuthority(request.Authority); valid && claimed.Host != routedTo {
			request.Fault = reason.AmbiguousRequest
		}
	}

	switch decision := c.Check(&request); decision.Reason.Outcome() {
	case reason.Allow:
		allow(ctx, &decision)
		ctx.Response.Header.Add("Cache-Control", "no-store")
	case reason.SignIn:
		deny(ctx, http.StatusUnauthorized, decision.Reason)
		ctx.Response.Header.Set("Location", decision.URL.SignInURL())
	case reason.Challenge:
		status := http.StatusUnauthorized
		if isIngressNginx {
			// It would answer any 401 with a redirect to sign in.
			status = http.StatusForbidden
		}
		deny(ctx, status, decision.Reason)
		ctx.Response.Header.Set("WWW-Authenticate", decision.Refusal.Challenge())
	case reason.Deny:
		deny(ctx, http.StatusForbidden, decision.Reason)
	}
}

// ingressNginxHost is nginx's $host, which is in lower case, with no port or final dot.
func ingressNginxHost(ctx *fasthttp.RequestCtx) (host string, isIngressNginx bool) {
	_, query, _ := strings.Cut(borrow(ctx.Request.Header.RequestURI()), "?")
	marker, _, _ := strings.Cut(surface.IngressNginxQuery, "&")
	rest, isIngressNginx := strings.CutPrefix(query, marker)
	return strings.TrimPrefix(rest, "&host="), isIngressNginx
}

package check

import (
	"github.com/valyala/fasthttp"

	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/tarpit"
	"github.com/sealgate/sealgate/internal/surface"
)

// serveForwarded speaks Traefik's ForwardAuth and Caddy's forward_auth.
func (c *Checker) serveForwarded(ctx *fasthttp.RequestCtx, policy string) {
	header := httpHeader{&ctx.Request.Header}
	request := Request{Policy: policy, Header: header, Patience: tarpit.MaxDelay, encodings: forwardedEncodings}
	for name, value := range header.lines() {
		switch {
		case sameName(name, surface.HeaderForwardedMethod):
			request.setOnce(&request.Method, value)
		case sameName(name, surface.HeaderForwardedHost):
			request.setOnce(&request.Authority, value)
		case sameName(name, surface.HeaderForwardedURI):
			request.setOnce(&request.URI, value)
		default:
			request.AddHeader(name, value)
		}
	}
	decision := c.Check(&request)
	c.relay(ctx, &request, &decision)
}

// relay answers a proxy that hands a refusal to the client, and on an allow
// copies chosen headers to the app's request or to the client's response.
func (c *Checker) relay(ctx *fasthttp.RequestCtx, request *Request, decision *Decision) (appCookies string) {
	header := &ctx.Response.Header
	if decision.Reason.Outcome() != reason.Allow {
		reply := c.refuse(request, decision)
		ctx.SetStatusCode(reply.status)
		for name, values := range reply.header {
			for _, value := range values {
				header.Add(name, value)
			}
		}
		ctx.SetBody(reply.body)
		return ""
	}
	allow(ctx, decision)
	if appCookies = request.appCookies(); appCookies != "" {
		header.Set("Cookie", appCookies)
	}
	if decision.SetCookie != "" {
		header.Set("Cache-Control", cacheControlOnRefresh)
	}
	return appCookies
}

package check

import (
	"strings"
	"time"

	"github.com/valyala/fasthttp"

	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/internal/surface"
)

// envoyPatience is half of Envoy's default timeout, after which it can be set to allow.
const envoyPatience = 100 * time.Millisecond

// serveEnvoy speaks ext_authz over HTTP, where the check is the client's own
// request with a prefix on its path, and no body. With no policy, the host's applies.
func (c *Checker) serveEnvoy(ctx *fasthttp.RequestCtx, policy, uri string) {
	request := Request{Policy: policy, ByHost: policy == "", Method: string(ctx.Method()), URI: uri, Header: httpHeader{&ctx.Request.Header}, Patience: envoyPatience}
	request.encodings = envoyEncodings
	for name, value := range ctx.Request.Header.AllInOrder() {
		switch name, value := string(name), string(value); {
		case strings.EqualFold(name, "Host"):
			request.setOnce(&request.Authority, value)
		default:
			request.AddHeader(name, value)
		}
	}
	decision := c.Check(&request)
	c.relay(ctx, &request, &decision)
	if decision.Reason.Outcome() == reason.Allow {
		ctx.Response.Header.Set("X-Envoy-Auth-Headers-To-Remove", strings.Join(headersToRemove(&request, &decision), ", "))
	}
}

// headersToRemove never names one that is also set, because Envoy removes last.
func headersToRemove(request *Request, decision *Decision) (names []string) {
	for _, name := range surface.PathOverrideHeaders() {
		names = append(names, strings.ToLower(name))
	}
	if request.cookies != "" && request.appCookies() == "" {
		names = append(names, "cookie")
	}
	if decision.Authorization.removes() {
		names = append(names, "authorization")
	}
	return names
}

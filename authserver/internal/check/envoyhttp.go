package check

import (
	"slices"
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
	header := httpHeader{&ctx.Request.Header}
	request := Request{Policy: policy, ByHost: policy == "", Method: borrow(ctx.Method()), URI: uri, Header: header, Patience: envoyPatience}
	request.encodings = envoyEncodings
	for name, value := range header.lines() {
		switch {
		case sameName(name, "Host"):
			request.setOnce(&request.Authority, value)
		default:
			request.AddHeader(name, value)
		}
	}
	decision := c.Check(&request)
	if appCookies := c.relay(ctx, &request, &decision); decision.Reason.Outcome() == reason.Allow {
		ctx.Response.Header.Set("X-Envoy-Auth-Headers-To-Remove", strings.Join(headersToRemove(&request, appCookies, &decision), ", "))
	}
}

// Envoy spells names in lower case.
var (
	pathOverrides   = lowered(new(surface.PathOverrideHeaders())[:])
	identityHeaders = lowered(new(surface.IdentityHeaders())[:])
)

// lowered leaves no room after the names, so that an append makes a copy.
func lowered(names []string) []string {
	for i, name := range names {
		names[i] = strings.ToLower(name)
	}
	return slices.Clip(names)
}

// headersToRemove never names one that is also set, because Envoy removes last.
func headersToRemove(request *Request, appCookies string, decision *Decision) (names []string) {
	names = pathOverrides
	if request.cookies != "" && appCookies == "" {
		names = append(names, "cookie")
	}
	if decision.Authorization.removes() {
		names = append(names, "authorization")
	}
	return names
}

package check

import (
	"errors"
	"io"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/valyala/fasthttp"

	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/internal/surface"
)

// maxHeaderSize holds the 32 KB that nginx accepts by default, and the URL again.
const maxHeaderSize = 48 << 10

const noSuchCheck = "No such check. Use " + surface.CheckNginxPrefix + "NAMESPACE/POLICY, " +
	surface.CheckForwardedPrefix + "NAMESPACE/POLICY, " +
	surface.CheckEnvoyPolicyPrefix + "NAMESPACE/POLICY/PATH or " + surface.CheckEnvoyPrefix + "/PATH.\n"

// NewServer returns the server of the check listener.
func NewServer(checker *Checker) *fasthttp.Server {
	return &fasthttp.Server{
		Handler:      checker.route,
		ErrorHandler: checker.unreadable,
		// fasthttp's own messages can quote a request, cookies and all.
		Logger:                        slog.NewLogLogger(slog.NewTextHandler(io.Discard, nil), slog.LevelError),
		SecureErrorLogMessage:         true,
		ReadBufferSize:                maxHeaderSize,
		MaxRequestBodySize:            64 << 10,
		ReadTimeout:                   10 * time.Second,
		WriteTimeout:                  10 * time.Second,
		IdleTimeout:                   10 * time.Minute, // Longer than any proxy's, so that the proxy closes first.
		DisableHeaderNamesNormalizing: true,
		DisablePreParseMultipartForm:  true,
		NoDefaultServerHeader:         true,
		NoDefaultContentType:          true,
		LazyRequestTime:               true,
		CloseOnShutdown:               true,
	}
}

// route reads the raw target, since a cleaned one could name another policy.
func (c *Checker) route(ctx *fasthttp.RequestCtx) {
	defer c.denyOnPanic(func(why reason.Reason) {
		ctx.Error(why.Explanation(), http.StatusForbidden)
		deny(ctx, http.StatusForbidden, why)
	})
	target := borrow(ctx.Request.Header.RequestURI())
	// Some proxies append the client's query to a policy's name.
	path, _, _ := strings.Cut(target, "?")
	switch {
	case strings.HasPrefix(path, surface.CheckNginxPrefix):
		c.serveNginx(ctx, path[len(surface.CheckNginxPrefix):])
	case strings.HasPrefix(path, surface.CheckForwardedPrefix):
		c.serveForwarded(ctx, path[len(surface.CheckForwardedPrefix):])
	case strings.HasPrefix(path, surface.CheckEnvoyPrefix+"/"):
		c.serveEnvoy(ctx, "", target[len(surface.CheckEnvoyPrefix):])
	case strings.HasPrefix(path, surface.CheckEnvoyPolicyPrefix) && strings.Count(path[len(surface.CheckEnvoyPolicyPrefix):], "/") >= 2:
		rest := target[len(surface.CheckEnvoyPolicyPrefix):]
		name := strings.IndexByte(rest, '/') + 1
		end := name + strings.IndexByte(rest[name:], '/')
		c.serveEnvoy(ctx, rest[:end], rest[end:])
	default:
		ctx.Error(noSuchCheck, http.StatusNotFound)
	}
}

// unreadable denies, since nginx would turn a 400 into a 500.
func (c *Checker) unreadable(ctx *fasthttp.RequestCtx, err error) {
	deny(ctx, http.StatusForbidden, reason.MalformedRequest)
	if _, network := errors.AsType[*net.OpError](err); !network {
		c.Metrics.Checked(reason.MalformedRequest, 0)
	}
}

func allow(ctx *fasthttp.RequestCtx, decision *Decision) {
	values := decision.Identity()
	for i, name := range surface.IdentityHeaders() {
		ctx.Response.Header.Add(name, values[i])
	}
	decision.Authorization.addTo(&ctx.Response.Header)
	if decision.SetCookie != "" {
		ctx.Response.Header.Set("Set-Cookie", decision.SetCookie)
	}
}

func deny(ctx *fasthttp.RequestCtx, status int, why reason.Reason) {
	ctx.SetStatusCode(status)
	ctx.Response.Header.Set(surface.HeaderReason, string(why))
	ctx.Response.Header.Set("Cache-Control", "no-store")
}

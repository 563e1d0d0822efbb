package demo

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httputil"
	"net/url"
	"path"
	"strconv"
	"strings"

	"github.com/sealgate/sealgate/internal/surface"
)

// proxy stands in for nginx. It reaches the auth server only over HTTP, through
// the routes that nginx uses.
type proxy struct {
	checkAddr, portalAddr string
	transport             http.RoundTripper
	logger                *slog.Logger

	guide Guide
	// index and thief are the demo's own pages.
	index, thief http.Handler
	sites        map[string]site
}

// site is a protected host.
type site struct {
	// policy is NAMESPACE/NAME.
	policy string
	app    http.Handler
}

func newProxy(guide Guide, inbox *inbox, checkAddr, portalAddr string, transport http.RoundTripper, logger *slog.Logger) *proxy {
	p := &proxy{
		checkAddr: checkAddr, portalAddr: portalAddr, transport: transport, logger: logger,
		guide: guide,
		index: indexHandler(guide, inbox),
		thief: thief{guide, portalAddr, transport}.handler(),
		sites: map[string]site{},
	}
	for _, app := range sampleApps(guide) {
		p.sites[app.Host] = site{policy: app.Namespace + "/" + app.Policy, app: app.handler(guide)}
	}
	return p
}

func (p *proxy) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	r = r.Clone(r.Context())
	for name := range r.Header {
		// As nginx does, since some apps read X_Auth_User as X-Auth-User.
		if strings.ContainsAny(name, "_.") {
			delete(r.Header, name)
		}
	}
	r.Header.Del(surface.HeaderReason)
	r.Header.Del(surface.HeaderOriginalURI)

	host := strings.TrimSuffix(strings.ToLower((&url.URL{Host: r.Host}).Hostname()), ".")
	site, protected := p.sites[host]
	switch {
	case host == portalHost && (r.URL.Path == thiefPath || strings.HasPrefix(r.URL.Path, filesPrefix)):
		p.thief.ServeHTTP(w, r)
	case host == portalHost, protected && strings.HasPrefix(path.Clean(r.URL.Path), surface.AgentPrefix):
		p.toPortal(w, r)
	case protected:
		p.guard(w, r, site)
	case host == "localhost", host == "127.0.0.1", host == "::1":
		p.index.ServeHTTP(w, r)
	default:
		http.Error(w, "The demo has no such host. Open localhost, on the same port.", http.StatusNotFound)
	}
}

func (p *proxy) toPortal(w http.ResponseWriter, r *http.Request) {
	(&httputil.ReverseProxy{
		Rewrite: func(hop *httputil.ProxyRequest) {
			hop.Out.URL.Scheme, hop.Out.URL.Host = "http", p.portalAddr
			// ReverseProxy drops the parameters that it cannot parse; nginx does not.
			hop.Out.URL.RawQuery = hop.In.URL.RawQuery
			hop.Out.Header.Set("X-Forwarded-For", clientIP(hop.In))
			// So that pointToInbox can read the page.
			hop.Out.Header.Del("Accept-Encoding")
		},
		ModifyResponse: p.pointToInbox,
		Transport:      p.transport,
		ErrorHandler:   p.fail,
	}).ServeHTTP(w, r)
}

// pointToInbox adds a note to a page that offers to send a code, since a
// newcomer would otherwise wait for mail that never comes.
func (p *proxy) pointToInbox(response *http.Response) error {
	if response.Request.Method == http.MethodHead || !strings.HasPrefix(response.Header.Get("Content-Type"), "text/html") {
		return nil
	}
	page, err := io.ReadAll(response.Body)
	if err = errors.Join(err, response.Body.Close()); err != nil {
		return err
	}
	if bytes.Contains(page, []byte(`name="send"`)) {
		page = bytes.Replace(page, []byte("<main>"), fmt.Appendf(nil, `<main class="stack"><p class="message warning"><span>`+
			`The demo sends nothing. Find the message in <a id="inbox" href="%s" target="_blank">its inbox</a>, or in the terminal.</span></p>`, p.guide.InboxURL()), 1)
	}
	response.Body = io.NopCloser(bytes.NewReader(page))
	response.Header.Set("Content-Length", strconv.Itoa(len(page)))
	return nil
}

func (p *proxy) fail(w http.ResponseWriter, r *http.Request, err error) {
	if r.Context().Err() == nil {
		p.logger.Error("the demo's proxy got no usable answer from the auth server", "error", err)
	}
	http.Error(w, "The auth server gave no usable answer. See the terminal.", http.StatusInternalServerError)
}

func clientIP(r *http.Request) string {
	ip, _, _ := net.SplitHostPort(r.RemoteAddr)
	return ip
}

// requestURI is nginx's $request_uri: the path and query as the client wrote them.
func requestURI(r *http.Request) string {
	if strings.HasPrefix(r.RequestURI, "/") {
		return r.RequestURI
	}
	return r.URL.RequestURI()
}

func newGet(ctx context.Context, addr, path string) *http.Request {
	r := &http.Request{Method: http.MethodGet, URL: &url.URL{Scheme: "http", Host: addr, Path: path}, Header: http.Header{}}
	return r.WithContext(ctx)
}

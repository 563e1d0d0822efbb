//go:build e2e

// Package browser is an HTTP client that keeps cookies and sends the headers of
// a browser. It runs no script, and shows every step that it takes.
package browser

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/test/internal/app"
	"github.com/sealgate/sealgate/test/internal/wait"
)

// Browser fails the test when a request gets no answer.
type Browser struct {
	// Jar may be replaced, or set to nil for a browser that keeps no cookies.
	Jar http.CookieJar
	// Header is added to every request.
	Header http.Header

	t         testing.TB
	ports     []string
	transport *http.Transport
}

// New returns a browser for which every name is 127.0.0.1. It connects to the
// given ports only, so that a wrong redirect cannot reach another program.
func New(t testing.TB, roots *x509.CertPool, ports ...string) *Browser {
	b := &Browser{Header: http.Header{}, t: t, ports: ports}
	b.ClearCookies()
	b.transport = &http.Transport{DialContext: b.dial, TLSClientConfig: &tls.Config{RootCAs: roots}}
	t.Cleanup(b.transport.CloseIdleConnections)
	return b
}

// Via is the same browser, but every URL leads to one address on its ports, as a balancer might choose.
func (b *Browser) Via(addr string) *Browser {
	pinned := *b
	pinned.transport = b.transport.Clone()
	pinned.transport.DisableKeepAlives = true
	pinned.transport.DialContext = func(ctx context.Context, network, _ string) (net.Conn, error) { return b.dial(ctx, network, addr) }
	return &pinned
}

func (b *Browser) dial(ctx context.Context, network, addr string) (net.Conn, error) {
	_, port, err := net.SplitHostPort(addr)
	if err != nil || !slices.Contains(b.ports, port) {
		return nil, fmt.Errorf("%s is not on one of the test's ports %v", addr, b.ports)
	}
	return new(net.Dialer).DialContext(ctx, network, "127.0.0.1:"+port)
}

// Request is a GET unless it has a Method.
type Request struct {
	Method, URL string
	Header      http.Header
	Body        string

	tag string
}

// Try sends one request and follows no redirect. Any goroutine may call it.
func (b *Browser) Try(r Request) (*Page, error) {
	request, err := http.NewRequest(r.Method, r.URL, strings.NewReader(r.Body))
	if err != nil {
		return nil, err
	}
	request.Header = b.Header.Clone()
	for name, values := range r.Header {
		request.Header[name] = slices.Clone(values)
	}
	tag := cmp.Or(r.tag, rand.Text())
	request.Header.Set(app.TagHeader, tag)
	client := http.Client{
		Transport:     b.transport,
		Jar:           b.Jar,
		Timeout:       wait.Patience,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	response, err := client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	return read(response, r.URL, tag)
}

func read(response *http.Response, target, tag string) (*Page, error) {
	body, err := io.ReadAll(response.Body)
	return &Page{URL: target, Status: response.StatusCode, Header: response.Header, Body: string(body), Tag: tag}, err
}

// Do sends one request and follows no redirect.
func (b *Browser) Do(r Request) *Page {
	b.t.Helper()
	page, err := b.Try(r)
	if err != nil {
		b.t.Fatal(err)
	}
	return page
}

// Cookies lists the cookies that a request for the URL would carry.
func (b *Browser) Cookies(target string) []*http.Cookie {
	b.t.Helper()
	return b.Jar.Cookies(b.parse(target))
}

// Cookie is the value of a cookie that the browser must hold for the URL.
func (b *Browser) Cookie(target, name string) string {
	b.t.Helper()
	for _, cookie := range b.Cookies(target) {
		if cookie.Name == name {
			return cookie.Value
		}
	}
	b.t.Fatalf("the browser has no cookie %s for %s", name, target)
	return ""
}

// SetCookie stores a cookie for the URL's host.
func (b *Browser) SetCookie(target, name, value string) {
	b.t.Helper()
	b.Jar.SetCookies(b.parse(target), []*http.Cookie{{Name: name, Value: value, Path: "/"}})
}

// ClearCookies starts a new jar.
func (b *Browser) ClearCookies() {
	// New has no way to fail.
	b.Jar, _ = cookiejar.New(nil)
}

func (b *Browser) parse(target string) *url.URL {
	b.t.Helper()
	parsed, err := url.Parse(target)
	if err != nil {
		b.t.Fatal(err)
	}
	return parsed
}

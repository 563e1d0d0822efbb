//go:build e2e

// Package app is a protected app that remembers what it received.
package app

import (
	"crypto/tls"
	"fmt"
	"html"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"sync"
	"testing"

	"github.com/gorilla/websocket"

	"github.com/sealgate/sealgate/test/internal/certs"
)

// TagHeader ties what the app received to the request that a test made.
const TagHeader = "X-Test-Tag"

// Request is a request as it arrived.
type Request struct {
	Method, Host string
	// URI is the request target, byte for byte.
	URI    string
	Header http.Header
	Body   string
}

// App answers with a page whose elements #user, #computer and #client show the
// identity headers, and greets a WebSocket with the user's name. The query
// parameters reply-status, reply-cookie and reply-cache shape the reply.
type App struct {
	URL string

	mu       sync.Mutex
	requests []Request
}

// Start serves on loopback until the test ends.
func Start(t testing.TB) *App {
	app := &App{}
	server := httptest.NewServer(app)
	t.Cleanup(server.Close)
	app.URL = server.URL
	return app
}

// OverTLS serves the app at a second URL, with the certificate.
func (a *App) OverTLS(t testing.TB, certificate certs.Server) (url string) {
	t.Helper()
	pair, err := tls.LoadX509KeyPair(certificate.CertFile, certificate.KeyFile)
	if err != nil {
		t.Fatal(err)
	}
	server := httptest.NewUnstartedServer(a)
	server.TLS = &tls.Config{Certificates: []tls.Certificate{pair}}
	server.StartTLS()
	t.Cleanup(server.Close)
	return server.URL
}

func (a *App) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(r.Body)
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	a.mu.Lock()
	a.requests = append(a.requests, Request{r.Method, r.Host, r.RequestURI, r.Header.Clone(), string(body)})
	a.mu.Unlock()

	if websocket.IsWebSocketUpgrade(r) {
		if conn, err := new(websocket.Upgrader).Upgrade(w, r, nil); err == nil {
			defer conn.Close()
			if _, greeting, err := conn.ReadMessage(); err == nil {
				_ = conn.WriteMessage(websocket.TextMessage, fmt.Appendf(greeting, ", %s", r.Header.Get("X-Auth-User")))
			}
		}
		return
	}

	query := r.URL.Query()
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header()["Set-Cookie"] = query["reply-cookie"]
	w.Header()["Cache-Control"] = query["reply-cache"]
	if status, err := strconv.Atoi(query.Get("reply-status")); err == nil {
		w.WriteHeader(status)
	}
	show := func(name string) string { return html.EscapeString(r.Header.Get(name)) }
	_, _ = fmt.Fprintf(w, `<!doctype html><link rel="icon" href="data:,"><title>The app</title>
<p id="user">%s</p><p id="computer">%s</p><p id="client">%s</p>`, show("X-Auth-User"), show("X-Auth-Computer"), show("X-Auth-Client"))
}

// Received lists the requests that match, oldest first.
func (a *App) Received(match func(Request) bool) []Request {
	a.mu.Lock()
	defer a.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(a.requests), func(r Request) bool { return !match(r) })
}

// Tagged lists the requests whose TagHeader has the value.
func (a *App) Tagged(tag string) []Request {
	return a.Received(func(r Request) bool { return r.Header.Get(TagHeader) == tag })
}

// Gallery serves every page in each of its notable states, with sample data and
// the real renderer. It is for looking at while changing a template, and
// test/pages audits all that it lists.
//
//	go run ./authserver/internal/pages/gallery
package main

import (
	"context"
	"fmt"
	"html/template"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/signal"
	"regexp"
	"slices"
	"syscall"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/pages"
)

// sample is a page in one state.
type sample struct {
	Name  string
	Page  pages.Page
	Brand pages.Brand
	// NoScript shows the page as a browser without JavaScript does.
	NoScript bool
	// Click selects what must be clicked to reach the state, and Shows what then appears.
	Click, Shows string
}

func samples() []sample {
	return slices.Concat(signInSamples(), challengeSamples(), accountSamples(), outcomeSamples())
}

const (
	// stayPath answers 204, so that a page which moves on by itself stays in view.
	stayPath    = "/stay"
	passkeyPath = "/passkey"
)

var index = template.Must(template.New("").Parse(`<!doctype html><title>Sealgate's pages</title><ul>
{{range .}}<li><a href="/{{.Name}}" data-click="{{.Click}}" data-shows="{{.Shows}}">{{.Name}}</a>{{end}}</ul>`))

func main() {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		log.Fatal(err)
	}
	stopped, release := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer release()
	// Passkey buttons appear only in a secure context, which localhost is.
	fmt.Printf("Open http://localhost:%d/\n", listener.Addr().(*net.TCPAddr).Port)
	go func() { log.Fatal((&http.Server{Handler: handler(), ReadHeaderTimeout: time.Minute}).Serve(listener)) }()
	<-stopped.Done()
}

func handler() http.Handler {
	mux, all := http.NewServeMux(), samples()
	for _, s := range all {
		mux.Handle("/"+s.Name, s)
	}
	mux.HandleFunc("/{$}", func(w http.ResponseWriter, _ *http.Request) { _ = index.Execute(w, all) })
	mux.HandleFunc(pages.AssetPrefix, func(w http.ResponseWriter, r *http.Request) { pages.ServeAsset(w, r, acme) })
	mux.HandleFunc(stayPath, func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusNoContent) })
	mux.HandleFunc(passkeyPath, func(w http.ResponseWriter, _ *http.Request) {
		http.Error(w, `{"message": "A passkey cannot be used here. Reload the page, and try again."}`, http.StatusBadRequest)
	})
	return mux
}

// axe-core is a script and skips <noscript>, so turning JavaScript off would not do.
var scriptTags = regexp.MustCompile(`<script .*</script>|</?noscript>`)

func (s sample) ServeHTTP(w http.ResponseWriter, _ *http.Request) {
	rendered := httptest.NewRecorder()
	if err := pages.Render(rendered, &http.Request{}, http.StatusOK, s.Brand, s.Page); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	html := rendered.Body.Bytes()
	if s.NoScript {
		html = scriptTags.ReplaceAll(html, nil)
	}
	pages.SetSecurityHeaders(w.Header())
	_, _ = w.Write(html)
}

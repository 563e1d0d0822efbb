package demo

import (
	"bytes"
	"embed"
	"html/template"
	"net/http"
	"sync"
	"time"
)

//go:embed web
var web embed.FS

var templates = sync.OnceValue(func() *template.Template {
	clock := func(t time.Time) string { return t.Local().Format(time.TimeOnly) }
	return template.Must(template.New("").Funcs(template.FuncMap{"clock": clock}).ParseFS(web, "web/*.html"))
})

// filesPrefix is below the apps' public path, so that files need no sign-in.
const filesPrefix = "/public/"

// newMux serves the pages' files.
func newMux() *http.ServeMux {
	mux := http.NewServeMux()
	for _, name := range []string{"demo.css", "demo.js", "icon.svg"} {
		mux.HandleFunc("GET "+filesPrefix+name, func(w http.ResponseWriter, r *http.Request) {
			http.ServeFileFS(w, r, web, "web/"+name)
		})
	}
	return mux
}

func show(w http.ResponseWriter, name string, data any) {
	var html bytes.Buffer
	if err := templates().ExecuteTemplate(&html, name, data); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("Content-Security-Policy", "default-src 'self'; base-uri 'none'; frame-ancestors 'none'")
	_, _ = html.WriteTo(w)
}

// ownForms keeps other sites from posting to the demo, and bounds what is posted.
func ownForms(handler http.Handler) http.Handler {
	return http.NewCrossOriginProtection().Handler(http.MaxBytesHandler(handler, maxBodySize))
}

package demo

import (
	"bytes"
	"embed"
	"html/template"
	"net/http"
	"sync"
	"time"

	"github.com/sealgate/sealgate/internal/surface"
)

//go:embed web
var web embed.FS

var templates = sync.OnceValue(func() *template.Template {
	clock := func(t time.Time) string { return t.Local().Format(time.TimeOnly) }
	return template.Must(template.New("").Funcs(template.FuncMap{"clock": clock}).ParseFS(web, "web/*.html"))
})

// app is a sample app. It has no access control of its own.
type app struct {
	Name, Description string
	Host, URL         string
	// Namespace and Policy name its AuthPolicy.
	Namespace, Policy string
}

func sampleApps(guide Guide) []app {
	return []app{
		{"Acme Shop", "A sample app on acme.localhost.", shopHost, guide.ShopURL(), "acme", "shop"},
		{"Globex Wiki", "A sample app on globex.localhost.", wikiHost, guide.WikiURL(), "globex", "wiki"},
	}
}

// section is a page of an app. There is one for each rule of the policy.
type section struct{ Path, Label, Audience string }

var sections = []section{
	{"/", "Home", "Anyone who is signed in may open this page."},
	{"/public", "Public", "Everyone may open this page, signed in or not."},
	{"/admin", "Admin", "Only the group ops may open this page."},
	{"/payments", "Payments", "This page needs a second factor from the last two minutes."},
	{"/vault", "Vault", "This page opens only on a remembered device."},
}

type header struct{ Name, Value string }

type appPage struct {
	App       app
	Guide     Guide
	Others    []app
	Sections  []section
	Section   section
	User      string
	Light     bool
	Identity  []header
	Seal      *seal
	LogoutURL string
}

func (a app) handler(guide Guide) http.Handler {
	base := appPage{App: a, Guide: guide, Sections: sections, LogoutURL: surface.LogoutPath}
	for _, other := range sampleApps(guide) {
		if other != a {
			base.Others = append(base.Others, other)
		}
	}

	mux := newMux()
	for _, section := range sections {
		pattern := "GET " + section.Path
		if section.Path == "/" {
			pattern += "{$}"
		}
		mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
			page := base
			page.Section, page.Seal = section, sealOf(r.Context())
			page.Light = r.Header.Get(surface.HeaderClient) == "light"
			if user := r.Header.Get(surface.HeaderUser); user != surface.NoValue {
				page.User = user
			}
			for _, name := range surface.IdentityHeaders() {
				page.Identity = append(page.Identity, header{name, r.Header.Get(name)})
			}
			show(w, "app.html", page)
		})
	}
	return mux
}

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

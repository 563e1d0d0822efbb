package pages

import (
	"bytes"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"path"
	"strconv"
	"sync"
)

//go:embed templates
var templateFiles embed.FS

// Browsers apply form-action to the redirects that follow a POST, and those of
// a sign-in lead to any protected host, so it cannot be only 'self'.
const pagePolicy = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; frame-ancestors 'none'; form-action 'self' https: http:"

// SetSecurityHeaders keeps a response out of caches and frames, and its URL
// from other sites. Render calls it; call it for redirects and JSON too.
func SetSecurityHeaders(h http.Header) {
	h.Set("Cache-Control", "no-store")
	h.Set("Content-Security-Policy", pagePolicy)
	h.Set("Referrer-Policy", "same-origin")
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("X-Frame-Options", "DENY")
}

// view is what the layout sees.
type view struct {
	Name                string
	Style, Script, Logo string
	OwnLogo             bool
	Page                Page
}

// Render answers with a page. If it returns an error it has written nothing,
// so the caller can still answer in another way.
func Render(w http.ResponseWriter, r *http.Request, status int, brand Brand, page Page) error {
	logo, own := brand.logo()
	if !own {
		logo = builtIn()[markName]
	}
	var html bytes.Buffer
	err := templates()[page.file()].Execute(&html, view{
		Name:    brand.name(),
		Style:   builtIn()[styleName].url(),
		Script:  builtIn()[scriptName].url(),
		Logo:    logo.url(),
		OwnLogo: own,
		Page:    page,
	})
	if err != nil {
		return fmt.Errorf("rendering %s: %w", page.file(), err)
	}

	h, body := w.Header(), html.Bytes()
	SetSecurityHeaders(h)
	h.Set("Content-Type", "text/html; charset=utf-8")
	h.Add("Vary", "Accept-Encoding")
	if acceptsGzip(r.Header) {
		h.Set("Content-Encoding", "gzip")
		body = compress(body)
	}
	h.Set("Content-Length", strconv.Itoa(len(body)))
	w.WriteHeader(status)
	if r.Method != http.MethodHead {
		// A failed write means that the client has gone, and nobody is left to tell.
		_, _ = w.Write(body)
	}
	return nil
}

// templates holds each page's template, joined to the layout, by file name.
var templates = sync.OnceValue(func() map[string]*template.Template {
	const layoutFile = "layout.html"
	layout := template.Must(template.New(layoutFile).Funcs(template.FuncMap{
		"initial":    initial,
		"tint":       tint,
		"foldGroups": foldGroups,
		"exactHref":  exactHref,
		"refreshTo":  refreshTo,
	}).ParseFS(templateFiles, "templates/"+layoutFile))

	files, _ := fs.Glob(templateFiles, "templates/*.html") // fails only on a malformed pattern
	pages := make(map[string]*template.Template, len(files))
	for _, file := range files {
		if name := path.Base(file); name != layoutFile {
			pages[name] = template.Must(template.Must(layout.Clone()).ParseFS(templateFiles, file))
		}
	}
	return pages
})

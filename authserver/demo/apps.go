package demo

import (
	"net/http"

	"github.com/sealgate/sealgate/internal/surface"
)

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

package compile

import (
	"cmp"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
)

const publicGitHub = "https://github.com"

// compileGitHub returns nil after any problem. field ends in ".github".
func compileGitHub(spec *v1alpha1.GitHubSource, field string, secrets Secrets, found *problems) *compiled.GitHub {
	before := len(*found)
	var site string
	if server, ok := parseServerURL(cmp.Or(spec.URL, publicGitHub)); ok {
		// Browsers go there too, and are not signed in at a name with a trailing dot.
		server.host = strings.TrimSuffix(server.host, ".")
		site = server.origin()
	} else {
		found.add(v1alpha1.ReasonInvalidSpec, field+".url", "%q must be a URL such as https://github.example.com: check its host and its port", spec.URL)
	}
	app := &compiled.GitHub{
		URL: site, APIURL: gitHubAPI(site), ClientID: spec.ClientID,
		ClientSecret:  secrets.credential(&spec.ClientSecretRef, field+".clientSecretRef", found),
		CA:            secrets.certificates(spec.CASecretRef, field+".caSecretRef", found),
		AllowEveryone: spec.AllowEveryone,
	}
	for _, name := range spec.Organizations {
		app.Organizations = append(app.Organizations, strings.ToLower(name))
	}
	if len(*found) > before {
		return nil
	}
	return app
}

// gitHubAPI knows that GitHub's own hosting has a host for the API, and Enterprise Server a path.
func gitHubAPI(site string) string {
	if site == publicGitHub || strings.HasSuffix(site, ".ghe.com") {
		return strings.Replace(site, "://", "://api.", 1)
	}
	return site + "/api/v3"
}

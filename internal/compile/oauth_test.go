package compile

import (
	"slices"
	"testing"

	"github.com/sealgate/sealgate/api/v1alpha1"
)

// oauthRealm has an OIDC source and a GitHub one, and makes their Secrets.
func (c *cluster) oauthRealm() (*v1alpha1.Realm, *v1alpha1.OIDCSource, *v1alpha1.GitHubSource) {
	c.Secrets["corp"], c.Secrets["hub"] = map[string][]byte{"secret": []byte("one\n")}, map[string][]byte{"secret": []byte("two")}
	oidc := &v1alpha1.OIDCSource{Issuer: "https://id.example.com/", ClientID: "sealgate", ClientSecretRef: v1alpha1.SecretKeyRef{Name: "corp", Key: "secret"}}
	github := &v1alpha1.GitHubSource{ClientID: "app", ClientSecretRef: v1alpha1.SecretKeyRef{Name: "hub", Key: "secret"}, Organizations: []string{"Acme"}}
	realm := newRealm()
	realm.Spec.IdentitySources = []v1alpha1.IdentitySource{{Name: "corp", OIDC: oidc}, {Name: "hub", Prefix: "gh:", GitHub: github}}
	return realm, oidc, github
}

func TestOAuthSourcesAreCompiled(t *testing.T) {
	for site, api := range map[string]string{
		"":                            "https://api.github.com",
		"https://GitHub.com/":         "https://api.github.com",
		"https://github.com.":         "https://api.github.com",
		"https://Git.Bücher.example":  "https://git.xn--bcher-kva.example/api/v3",
		"http://[::1]":                "http://[::1]/api/v3",
		"https://acme.ghe.com":        "https://api.acme.ghe.com",
		"https://git.example.com:444": "https://git.example.com:444/api/v3",
	} {
		c := newCluster(t)
		realm, _, github := c.oauthRealm()
		github.URL = site
		c.apply(realm)
		c.expect(realm, ready)
		c.restart()
		provider, app := c.catalog.realm().Sources[0].OIDC, c.catalog.realm().Sources[1].GitHub
		if provider.Issuer != "https://id.example.com/" || string(provider.ClientSecret) != "one" ||
			app.APIURL != api || string(app.ClientSecret) != "two" || !slices.Equal(app.Organizations, []string{"acme"}) {
			t.Errorf("for %q: got %+v and %+v", site, provider, app)
		}
	}
}

func TestAnOAuthSourceWithAProblemIsOff(t *testing.T) {
	type (
		oidc   = v1alpha1.OIDCSource
		github = v1alpha1.GitHubSource
	)
	missing := &v1alpha1.SecretKeyRef{Name: "missing", Key: "ca"}
	for field, spoil := range map[string]func(*oidc, *github){
		".oidc.issuer":              func(o *oidc, _ *github) { o.Issuer += ".well-known/openid-configuration" },
		".oidc.authParameters":      func(o *oidc, _ *github) { o.AuthParameters = map[string]string{"redirect_uri": "x"} },
		".oidc.clientSecretRef.key": func(o *oidc, _ *github) { o.ClientSecretRef.Key = "typo" },
		".oidc.caSecretRef.name":    func(o *oidc, _ *github) { o.CASecretRef = missing },
		".github.url":               func(_ *oidc, g *github) { g.URL = "https://git.example.com:99999" },
		".github.caSecretRef.name":  func(_ *oidc, g *github) { g.CASecretRef = missing },
	} {
		c := newCluster(t)
		realm, provider, app := c.oauthRealm()
		spoil(provider, app)
		var found problems
		oidcIsOff, gitHubIsOff := compileOIDC(provider, ".oidc", c.Secrets, &found) == nil, compileGitHub(app, ".github", c.Secrets, &found) == nil
		if len(found) != 1 || found[0].Field != field || oidcIsOff == gitHubIsOff {
			t.Errorf("%s: got %v; OIDC is off: %t, GitHub: %t", field, found, oidcIsOff, gitHubIsOff)
		}
		if named := slices.Contains(c.catalog.RealmSecrets(realm), "missing"); named != (provider.CASecretRef != nil || app.CASecretRef != nil) {
			t.Errorf("%s: the CA's Secret is named: %t", field, named)
		}
	}
}

//go:build e2e

// Package sources_test signs in through identity sources that live elsewhere,
// behind real nginx: npm's oidc-provider, and a mock of GitHub.
package sources_test

import (
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/sealgate/sealgate/test/internal/browser"
	"github.com/sealgate/sealgate/test/internal/oidcprovider"
	"github.com/sealgate/sealgate/test/internal/process"
	"github.com/sealgate/sealgate/test/internal/stack"
)

const shop, wiki = "shop.one.test", "wiki.two.test"

// often is a Realm's field for tests that wait for revalidation. The default
// interval is longer than a test's patience, so without it none can pass by that.
const often = "revalidationInterval: 1s"

func TestMain(m *testing.M) { stack.Main(m) }

// manifests protect the shop and the wiki, and have one local user, carol.
func manifests(more ...stack.Manifest) []stack.Manifest {
	return append([]stack.Manifest{
		stack.KeyStore("private", "1h", 4), stack.KeyStore("public", "5m", 3),
		stack.Domain("one.test", ""), stack.Domain("two.test", ""), stack.Users(stack.User{Username: "carol"}),
		stack.Policy("apps", "hosts: ["+shop+", "+wiki+`], rules: [
			{paths: [{prefix: /admin}], allow: {groups: [ops, "acme:ops"]}},
			{paths: [{prefix: /staff}], allow: {emailDomains: [example.com]}},
			{allow: {authenticated: true}}]`),
	}, more...)
}

// company is Sealgate with a provider as its source "corp".
type company struct {
	*stack.Stack
	provider *oidcprovider.Provider
	// logouts receives each logout token that the portal has accepted.
	logouts chan string
	courier atomic.Pointer[browser.Browser]
}

type companyOptions struct {
	stack.Options
	// oidc holds further fields of the source.
	oidc string
	// down starts Sealgate while the provider is down.
	down bool
}

func startCompany(t *testing.T, options companyOptions) *company {
	t.Helper()
	t.Parallel()
	c := &company{logouts: make(chan string, 16)}
	options.ProxyAddr = process.FreeAddr(t)
	portalURL := "https://" + net.JoinHostPort(stack.PortalHost, process.Port(options.ProxyAddr))
	c.provider = oidcprovider.Start(t, portalURL, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		token := r.PostFormValue("logout_token")
		if page, err := c.courier.Load().Try(logoutRequest(portalURL, token)); err != nil || page.Status != http.StatusOK {
			t.Errorf("the portal did not accept the provider's logout token: %v %v", page, err)
		}
		c.logouts <- token
	}))
	c.provider.Down.Store(options.down)
	options.Sources = fmt.Sprintf(`{name: corp, displayName: Corp ID, oidc: {issuer: %q, clientID: sealgate,
		clientSecretRef: {name: corp, key: secret}, caSecretRef: {name: corp, key: ca}, %s}}`, c.provider.Issuer, options.oidc)
	options.Manifests = manifests(append(slices.Clone(options.Manifests), c.secret(t, oidcprovider.ClientSecret))...)
	c.Stack = stack.Start(t, options.Options)
	c.courier.Store(c.Browser(t))
	return c
}

func (c *company) secret(t *testing.T, clientSecret string) stack.Manifest {
	t.Helper()
	return stack.Secret("corp", "secret", clientSecret, "ca", string(c.providerCA(t)))
}

func (c *company) providerCA(t *testing.T) []byte {
	t.Helper()
	ca, err := os.ReadFile(c.provider.Certificate.AuthorityFile)
	if err != nil {
		t.Fatal(err)
	}
	return ca
}

// hire makes an account whose subject is its name.
func (c *company) hire(t *testing.T, name string, groups ...string) {
	t.Helper()
	c.provider.Put(t, name, oidcprovider.Account{Name: name, Email: name + "@example.com", Verified: true, Groups: groups})
}

func (c *company) portal(path string) string { return c.URL(stack.PortalHost, path) }

// logoutRequest has none of a browser's headers.
func logoutRequest(portalURL, token string) browser.Request {
	return browser.Request{
		Method: http.MethodPost, URL: portalURL + "/sources/corp/logout",
		Header: http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}, Body: url.Values{"logout_token": {token}}.Encode(),
	}
}

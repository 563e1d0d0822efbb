package oidc

import (
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	gooidc "github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/sealgate/sealgate/internal/upstream/oauthclient"
)

// rediscoverAfter is also how long a key that the provider has withdrawn stays trusted.
const rediscoverAfter = 15 * time.Minute

// document is the provider's discovery document.
type document struct {
	Issuer      string   `json:"issuer"`
	AuthURL     string   `json:"authorization_endpoint"`
	TokenURL    string   `json:"token_endpoint"`
	KeysURL     string   `json:"jwks_uri"`
	UserinfoURL string   `json:"userinfo_endpoint"`
	SignOutURL  string   `json:"end_session_endpoint"`
	Scopes      []string `json:"scopes_supported"`
	AuthMethods []string `json:"token_endpoint_auth_methods_supported"`
	Algorithms  []string `json:"id_token_signing_alg_values_supported"`
	NamesItself bool     `json:"authorization_response_iss_parameter_supported"`
}

// provider is what follows from one reading of the document.
type provider struct {
	document
	readAt time.Time
	client oauthclient.Client
	keys   gooidc.KeySet
}

// provider remembers no failure, so a provider is usable as soon as it is back.
func (s *Source) provider(ctx context.Context) (*provider, error) {
	known := s.known.Load()
	if known != nil && s.now().Sub(known.readAt) < rediscoverAfter {
		return known, nil
	}
	p, err := s.discover(ctx)
	if err != nil && known != nil {
		return known, nil
	}
	return p, err
}

// discover shares one request among its callers, and one who gives up does not end it.
func (s *Source) discover(ctx context.Context) (*provider, error) {
	done := s.discovering.DoChan("", func() (any, error) {
		doc, err := s.readDocument(context.WithoutCancel(ctx))
		if err != nil {
			return nil, err
		}
		s.known.Store(&provider{
			document: doc, readAt: s.now(), client: s.clientFor(doc),
			keys: gooidc.NewRemoteKeySet(gooidc.ClientContext(context.Background(), s.http), doc.KeysURL),
		})
		return nil, nil
	})
	select {
	case <-ctx.Done():
		return nil, fmt.Errorf("discovering issuer %q: %w", s.settings.Issuer, ctx.Err())
	case result := <-done:
		if result.Err != nil {
			return nil, fmt.Errorf("discovering issuer %q: %w", s.settings.Issuer, result.Err)
		}
		return s.known.Load(), nil
	}
}

func (s *Source) readDocument(ctx context.Context) (doc document, err error) {
	issuer := s.settings.Issuer
	if _, err := oauthclient.GetJSON(ctx, s.http, strings.TrimSuffix(issuer, "/")+"/.well-known/openid-configuration", "", &doc); err != nil {
		return doc, err
	}
	if doc.Issuer != issuer {
		return doc, fmt.Errorf("the provider calls itself %s: issuer must match that exactly", oauthclient.Quote(doc.Issuer))
	}
	for _, endpoint := range []struct {
		name, url string
		optional  bool
	}{
		{"authorization_endpoint", doc.AuthURL, false},
		{"token_endpoint", doc.TokenURL, false},
		{"jwks_uri", doc.KeysURL, false},
		{"userinfo_endpoint", doc.UserinfoURL, true},
		{"end_session_endpoint", doc.SignOutURL, true},
	} {
		if (endpoint.url != "" || !endpoint.optional) && !isProtected(endpoint.url, issuer) {
			return doc, fmt.Errorf("the provider's %s is %s, which is not an https URL", endpoint.name, oauthclient.Quote(endpoint.url))
		}
	}
	return doc, nil
}

// isProtected allows plain HTTP only on loopback, and only if the issuer is there too.
func isProtected(endpoint, issuer string) bool {
	parsed, err := url.Parse(endpoint)
	if err != nil || parsed.Host == "" {
		return false
	}
	return parsed.Scheme == "https" || parsed.Scheme == "http" && strings.HasPrefix(issuer, "http://") &&
		slices.Contains([]string{"localhost", "127.0.0.1", "::1"}, parsed.Hostname())
}

func (s *Source) clientFor(doc document) oauthclient.Client {
	style := oauth2.AuthStyleInHeader
	if slices.Contains(doc.AuthMethods, "client_secret_post") && !slices.Contains(doc.AuthMethods, "client_secret_basic") {
		style = oauth2.AuthStyleInParams
	}
	scopes := slices.DeleteFunc(slices.Clone(s.settings.Scopes), func(scope string) bool { return scope == gooidc.ScopeOpenID })
	if len(s.settings.Scopes) == 0 {
		scopes = []string{"profile", "email"}
		// Some providers need these, and others refuse a scope that they do not know.
		for _, scope := range []string{"groups", gooidc.ScopeOfflineAccess} {
			if slices.Contains(doc.Scopes, scope) {
				scopes = append(scopes, scope)
			}
		}
	}
	return oauthclient.Client{HTTP: s.http, Config: oauth2.Config{
		ClientID: s.settings.ClientID, ClientSecret: string(s.settings.ClientSecret),
		Endpoint: oauth2.Endpoint{AuthURL: doc.AuthURL, TokenURL: doc.TokenURL, AuthStyle: style},
		Scopes:   append([]string{gooidc.ScopeOpenID}, scopes...),
	}}
}

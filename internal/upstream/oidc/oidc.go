// Package oidc signs users in at an OpenID Connect provider.
package oidc

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sync/singleflight"

	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/upstream"
	"github.com/sealgate/sealgate/internal/upstream/oauthclient"
)

// clockSkew is how far the provider's clock may be from ours.
const clockSkew = time.Minute

// Source is one provider.
type Source struct {
	settings *compiled.OIDC
	mapping  mapping
	http     *http.Client
	now      func() time.Time

	known       atomic.Pointer[provider]
	discovering singleflight.Group
}

var (
	_ upstream.RedirectSource = (*Source)(nil)
	_ upstream.SessionSource  = (*Source)(nil)
)

// New does no I/O: the provider is discovered when it is first needed.
func New(settings *compiled.OIDC) *Source {
	return &Source{settings: settings, mapping: newMapping(settings), http: oauthclient.NewHTTP(settings.CA), now: time.Now}
}

// Probe checks the issuer, the signing keys and the client's secret.
func (s *Source) Probe(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, oauthclient.CallTimeout)
	defer cancel()
	p, err := s.discover(ctx)
	if err != nil {
		return err
	}
	var set struct{ Keys []struct{} }
	if _, err := oauthclient.GetJSON(ctx, s.http, p.KeysURL, "", &set); err != nil {
		return fmt.Errorf("fetching the provider's keys: %w", err)
	} else if len(set.Keys) == 0 {
		return errors.New("the provider publishes no keys: give it a signing key, such as one for RS256")
	}
	return p.client.Probe(ctx)
}

// AuthURL implements upstream.RedirectSource.
func (s *Source) AuthURL(ctx context.Context, flow upstream.Flow) (string, error) {
	p, err := s.provider(ctx)
	if err != nil {
		return "", err
	}
	parameters := map[string]string{}
	maps.Copy(parameters, s.settings.AuthParameters)
	parameters["nonce"] = flow.Nonce
	if flow.Fresh && !s.settings.SkipReauthentication {
		others := slices.DeleteFunc(strings.Fields(parameters["prompt"]), func(p string) bool { return p == "none" || p == "login" })
		parameters["prompt"], parameters["max_age"] = strings.Join(append(others, "login"), " "), "0"
	}
	return p.client.AuthURL(flow, parameters), nil
}

// Exchange implements upstream.RedirectSource.
func (s *Source) Exchange(ctx context.Context, flow upstream.Flow, callback url.Values) (upstream.User, error) {
	ctx, cancel := context.WithTimeout(ctx, oauthclient.CallTimeout)
	defer cancel()
	p, err := s.provider(ctx)
	if err != nil {
		return upstream.User{}, err
	}
	// RFC 9207: another provider's code must not be sent to this one. An error carries no code.
	if issuer := callback.Get("iss"); issuer != p.Issuer && (callback.Has("iss") || p.NamesItself && !callback.Has("error")) {
		return upstream.User{}, oauthclient.Refuse("the browser came back from issuer %s, not %q", oauthclient.Quote(issuer), p.Issuer)
	}
	tokens, err := p.client.Exchange(ctx, flow, callback)
	if err != nil {
		return upstream.User{}, err
	}
	id, err := s.idToken(ctx, p, tokens)
	if err != nil {
		return upstream.User{}, err
	} else if id == nil {
		return upstream.User{}, errors.New("the provider gave no ID token: allow the client the scope openid")
	}
	flow.Fresh = flow.Fresh && !s.settings.SkipReauthentication
	if err := id.answers(flow); err != nil {
		return upstream.User{}, err
	}
	// Userinfo is asked even if the token is enough, to learn which claims it carries.
	info, err := s.userinfo(ctx, p, tokens.AccessToken, id.Subject)
	if errors.Is(err, upstream.ErrRefused) || err != nil && s.mapping.lacks(id.claims) {
		return upstream.User{}, err
	}
	g := grant{Issuer: p.Issuer, ClientID: s.settings.ClientID, Subject: id.Subject, RefreshToken: tokens.RefreshToken}
	return s.user(g, id, info)
}

// Recheck spends the refresh token.
func (s *Source) Recheck(ctx context.Context, last upstream.User) (upstream.User, error) {
	ctx, cancel := context.WithTimeout(ctx, oauthclient.CallTimeout)
	defer cancel()
	g, err := s.openGrant(last.Grant)
	if err != nil {
		return upstream.User{}, err
	} else if g.RefreshToken == "" {
		return upstream.User{}, upstream.ErrCannotRecheck
	}
	p, err := s.provider(ctx)
	if err != nil {
		return upstream.User{}, err
	}
	tokens, err := p.client.Refresh(ctx, g.RefreshToken)
	if err != nil {
		return upstream.User{}, err
	}
	g.RefreshToken = tokens.RefreshToken
	rotated := upstream.User{Grant: g.encode()}

	id, err := s.idToken(ctx, p, tokens)
	if err != nil {
		return rotated, err
	} else if id != nil && id.Subject != g.Subject {
		return rotated, oauthclient.Refuse("the refreshed ID token is about another subject")
	}
	var info claims
	if id == nil || s.mapping.lacks(id.claims) {
		if info, err = s.userinfo(ctx, p, tokens.AccessToken, g.Subject); err != nil {
			return rotated, err
		}
	}
	user, err := s.user(g, id, info)
	if err != nil {
		return rotated, err
	}
	return user, nil
}

// user adds what the provider has just said to a grant. id and info may be nil.
func (s *Source) user(g grant, id *idToken, info claims) (upstream.User, error) {
	var token claims
	if id != nil {
		token = id.claims
		g.remember(id)
	}
	g.Facts = g.Facts.update(s.mapping, token, info)
	user, err := s.mapping.user(g.Subject, g.Facts.Values, token)
	if err != nil {
		return upstream.User{}, err
	}
	user.Session, user.Grant = g.Session, g.encode()
	return user, nil
}

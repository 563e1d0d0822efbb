package oidc

import (
	"context"
	"crypto/subtle"
	"errors"
	"fmt"
	"slices"
	"time"

	gooidc "github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/sealgate/sealgate/internal/upstream"
	"github.com/sealgate/sealgate/internal/upstream/oauthclient"
)

// maxSubjectLength is the specification's limit.
const maxSubjectLength = 255

// algorithms leaves out none and the HMACs, with which others than the provider can sign.
var algorithms = []string{
	gooidc.RS256, gooidc.RS384, gooidc.RS512, gooidc.PS256, gooidc.PS384, gooidc.PS512,
	gooidc.ES256, gooidc.ES384, gooidc.ES512, gooidc.EdDSA,
}

// verification checks one token. The library's verifier words "the keys cannot
// be fetched" and "the token is forged" alike, so this stands between it and the keys.
type verification struct {
	*gooidc.IDTokenVerifier
	keys   gooidc.KeySet
	outage error
}

func (s *Source) verification(p *provider) *verification {
	allowed := slices.DeleteFunc(slices.Clone(p.Algorithms), func(name string) bool { return !slices.Contains(algorithms, name) })
	v := &verification{keys: p.keys}
	v.IDTokenVerifier = gooidc.NewVerifier(p.Issuer, v, &gooidc.Config{
		ClientID: s.settings.ClientID, SupportedSigningAlgs: allowed,
		Now: func() time.Time { return s.now().Add(-clockSkew) },
	})
	return v
}

// VerifySignature implements gooidc.KeySet. The remote key set wraps a cause only if fetching failed.
func (v *verification) VerifySignature(ctx context.Context, token string) ([]byte, error) {
	payload, err := v.keys.VerifySignature(ctx, token)
	v.outage = errors.Unwrap(err)
	return payload, err
}

func (v *verification) explain(what string, err error) error {
	if v.outage != nil {
		return fmt.Errorf("fetching the provider's keys: %s", oauthclient.Quote(v.outage.Error()))
	}
	return oauthclient.Refuse("the %s is not valid: %s", what, oauthclient.Quote(err.Error()))
}

// idToken is a verified ID token.
type idToken struct {
	*gooidc.IDToken
	raw    string
	claims claims
}

// idToken returns nil if the reply has none.
func (s *Source) idToken(ctx context.Context, p *provider, tokens *oauth2.Token) (*idToken, error) {
	raw, _ := tokens.Extra("id_token").(string)
	if raw == "" {
		return nil, nil
	}
	v := s.verification(p)
	verified, err := v.Verify(ctx, raw)
	if expired, ok := errors.AsType[*gooidc.TokenExpiredError](err); ok {
		// It is genuine and has only just been issued, so this says nothing about the user.
		return nil, fmt.Errorf("the new ID token expired at %s: check the clocks here and at the provider", expired.Expiry.UTC().Format(time.RFC3339))
	} else if err != nil {
		return nil, v.explain("ID token", err)
	}
	id := &idToken{IDToken: verified, raw: raw}
	if err := verified.Claims(&id.claims); err != nil {
		return nil, v.explain("ID token", err)
	}
	if party, named := id.claims["azp"]; (named || len(id.Audience) > 1) && party != s.settings.ClientID {
		return nil, oauthclient.Refuse("the ID token's authorized party (azp) is not %q", s.settings.ClientID)
	}
	if id.Subject == "" || len(id.Subject) > maxSubjectLength {
		return nil, oauthclient.Refuse("the ID token's subject must have from 1 to %d bytes", maxSubjectLength)
	}
	return id, nil
}

// answers checks that the token was made for this trip of this browser.
func (id *idToken) answers(flow upstream.Flow) error {
	if id.Nonce == "" || subtle.ConstantTimeCompare([]byte(id.Nonce), []byte(flow.Nonce)) != 1 {
		return oauthclient.Refuse("the ID token has the wrong nonce")
	}
	if !flow.Fresh {
		return nil
	}
	// The browser can strip prompt and max_age from the request, so only auth_time is proof.
	var times struct {
		Auth float64 `json:"auth_time"`
	}
	if err := id.Claims(&times); err != nil || times.Auth == 0 {
		return oauthclient.Refuse("the ID token has no auth_time to show that the user was authenticated again: have the provider send it, or set skipReauthentication")
	}
	if time.Unix(int64(times.Auth), 0).Before(flow.StartedAt.Add(-clockSkew)) {
		return oauthclient.Refuse("the provider did not authenticate the user again: auth_time is too early")
	}
	return nil
}

// userinfo returns nil if the provider has no such endpoint.
func (s *Source) userinfo(ctx context.Context, p *provider, accessToken, subject string) (claims, error) {
	if p.UserinfoURL == "" {
		return nil, nil
	}
	var info claims
	if _, err := oauthclient.GetJSON(ctx, s.http, p.UserinfoURL, accessToken, &info); err != nil {
		return nil, fmt.Errorf("asking for userinfo: %w", err)
	}
	if about, named := text(info["sub"]); !named {
		return nil, errors.New("the userinfo reply names no subject")
	} else if about != subject {
		return nil, oauthclient.Refuse("the userinfo reply is about another subject than the ID token")
	}
	return info, nil
}

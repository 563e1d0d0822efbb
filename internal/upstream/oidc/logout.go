package oidc

import (
	"context"
	"net/url"
	"time"

	"github.com/sealgate/sealgate/internal/upstream"
	"github.com/sealgate/sealgate/internal/upstream/oauthclient"
)

const (
	logoutEvent = "http://schemas.openid.net/event/backchannel-logout"
	// maxLogoutAge bounds how long a logout token's ID must be remembered, whatever its expiry.
	maxLogoutAge = 10 * time.Minute
)

// SignOutURL implements upstream.SessionSource.
func (s *Source) SignOutURL(ctx context.Context, last upstream.User, returnTo string) (string, error) {
	if !s.settings.SignOutAtProvider {
		return "", nil
	}
	p, err := s.provider(ctx)
	if err != nil || p.SignOutURL == "" {
		return "", err
	}
	target, err := url.Parse(p.SignOutURL)
	if err != nil {
		return "", err
	}
	query := target.Query()
	query.Set("client_id", s.settings.ClientID)
	query.Set("post_logout_redirect_uri", returnTo)
	if g, err := s.openGrant(last.Grant); err == nil && g.Hint != "" {
		query.Set("id_token_hint", g.Hint)
	}
	target.RawQuery = query.Encode()
	return target.String(), nil
}

// VerifyLogout follows section 2.6 of OpenID Connect Back-Channel Logout 1.0.
func (s *Source) VerifyLogout(ctx context.Context, token string) (upstream.Logout, error) {
	ctx, cancel := context.WithTimeout(ctx, oauthclient.CallTimeout)
	defer cancel()
	p, err := s.provider(ctx)
	if err != nil {
		return upstream.Logout{}, err
	}
	v := s.verification(p)
	verified, err := v.VerifyLogout(ctx, token)
	if err != nil {
		return upstream.Logout{}, v.explain("logout token", err)
	}
	var said claims
	if err := verified.Claims(&said); err != nil {
		return upstream.Logout{}, v.explain("logout token", err)
	}
	if _, isObject := said.find("events." + logoutEvent).(map[string]any); !isObject {
		return upstream.Logout{}, oauthclient.Refuse("the logout token's event is not an object")
	}
	validUntil := verified.IssuedAt.Add(maxLogoutAge)
	if expiry := verified.Expiry.Add(clockSkew); expiry.Before(validUntil) {
		validUntil = expiry
	}
	if now := s.now(); !now.Before(validUntil) || verified.IssuedAt.After(now.Add(clockSkew)) {
		return upstream.Logout{}, oauthclient.Refuse("the logout token was not issued in the last %v", maxLogoutAge)
	}
	return upstream.Logout{Subject: verified.Subject, Session: verified.SessionID, ID: verified.TokenID, ValidUntil: validUntil}, nil
}

package oauthclient

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"golang.org/x/oauth2"

	"github.com/sealgate/sealgate/internal/upstream"
)

// maxQuoted is how many characters of another party's words reach a log.
const maxQuoted = 300

var errWrongClient = errors.New("the provider does not accept the client ID or the client secret")

// Refuse makes an error that wraps upstream.ErrRefused.
func Refuse(format string, args ...any) error {
	return fmt.Errorf("%w: %s", upstream.ErrRefused, fmt.Sprintf(format, args...))
}

// Quote makes another party's words fit for a log.
func Quote(text string) string { return fmt.Sprintf("%.*q", maxQuoted, text) }

// isVerdict tells an answer to the request from a failure to consider it.
func isVerdict(reply *oauth2.RetrieveError) bool {
	status := reply.Response.StatusCode
	return reply.ErrorCode != "" && status < http.StatusInternalServerError && status != http.StatusTooManyRequests
}

// tokenError never wraps a RetrieveError, whose text may be the whole reply.
func (c Client) tokenError(err error, secrets ...string) error {
	reply, answered := errors.AsType[*oauth2.RetrieveError](err)
	switch {
	case err == nil:
		return nil
	case !answered:
		return fmt.Errorf("asking the token endpoint: %w", err)
	case reply.Response.StatusCode == http.StatusUnauthorized && !isRefusal(reply.ErrorCode):
		return c.wrongClient("status 401")
	case !isVerdict(reply):
		return &StatusError{URL: c.Config.Endpoint.TokenURL, Code: reply.Response.StatusCode}
	}
	return c.explain(reply.ErrorCode, reply.ErrorDescription, secrets...)
}

// explain turns an OAuth error into a refusal if it is about the user or the grant.
func (c Client) explain(code, description string, secrets ...string) error {
	said := strings.TrimSuffix(code+": "+description, ": ")
	for _, secret := range append(secrets, c.Config.ClientSecret, url.QueryEscape(c.Config.ClientSecret)) {
		if secret != "" {
			said = strings.ReplaceAll(said, secret, "[hidden]")
		}
	}
	said = Quote(said)
	switch {
	case isRefusal(code):
		return Refuse("the provider said %s", said)
	case code == "invalid_client", code == "unauthorized_client", code == "incorrect_client_credentials":
		return c.wrongClient(said)
	case code == "invalid_scope":
		return fmt.Errorf("the provider said %s: set scopes to those that it allows this client, not %q", said, c.Config.Scopes)
	}
	return fmt.Errorf("the provider said %s", said)
}

func (c Client) wrongClient(said string) error {
	return fmt.Errorf("%w (%s): check clientID %q and clientSecretRef", errWrongClient, said, c.Config.ClientID)
}

func isRefusal(code string) bool {
	switch code {
	case "invalid_grant", "access_denied", // OAuth
		"interaction_required", "login_required", "consent_required", // OpenID Connect
		"bad_verification_code", "bad_refresh_token", "unverified_user_email": // GitHub
		return true
	}
	return false
}

package oauthclient

import (
	"context"
	"errors"
	"net/http"
	"net/url"

	"golang.org/x/oauth2"

	"github.com/sealgate/sealgate/internal/upstream"
)

// Client is Sealgate's registration at an authorization server.
type Client struct {
	HTTP *http.Client
	// Config must name an AuthStyle: to detect one, the library would send a
	// single-use code or refresh token twice.
	Config oauth2.Config
}

// AuthURL starts the code flow with PKCE.
func (c Client) AuthURL(flow upstream.Flow, parameters map[string]string) string {
	c.Config.RedirectURL = flow.RedirectURL
	var options []oauth2.AuthCodeOption
	for name, value := range parameters {
		options = append(options, oauth2.SetAuthURLParam(name, value))
	}
	return c.Config.AuthCodeURL(flow.State, append(options, oauth2.S256ChallengeOption(flow.Verifier))...)
}

// Exchange redeems the code with which the browser came back.
func (c Client) Exchange(ctx context.Context, flow upstream.Flow, callback url.Values) (*oauth2.Token, error) {
	if callback.Has("error") {
		return nil, c.explain(callback.Get("error"), callback.Get("error_description"))
	}
	code := callback.Get("code")
	if code == "" {
		return nil, Refuse("the browser came back without a code")
	}
	c.Config.RedirectURL = flow.RedirectURL
	token, err := c.Config.Exchange(c.with(ctx), code, oauth2.VerifierOption(flow.Verifier))
	return token, c.tokenError(err, code, flow.Verifier)
}

// Refresh returns new tokens, with the old refresh token if the server gave no other.
func (c Client) Refresh(ctx context.Context, refreshToken string) (*oauth2.Token, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	// Once sent, the token may be spent, and to hang up would lose its successor.
	ctx = c.with(context.WithoutCancel(ctx))
	token, err := c.Config.TokenSource(ctx, &oauth2.Token{RefreshToken: refreshToken}).Token()
	return token, c.tokenError(err, refreshToken)
}

// Probe offers a code that was never issued. A server that objects only to the
// code has found nothing wrong with the client.
func (c Client) Probe(ctx context.Context) error {
	_, err := c.Config.Exchange(c.with(ctx), "sealgate-probe", oauth2.VerifierOption(oauth2.GenerateVerifier()))
	explained := c.tokenError(err)
	if reply, ok := errors.AsType[*oauth2.RetrieveError](err); ok && isVerdict(reply) && !errors.Is(explained, errWrongClient) {
		return nil
	}
	return explained
}

func (c Client) with(ctx context.Context) context.Context {
	return context.WithValue(ctx, oauth2.HTTPClient, c.HTTP)
}

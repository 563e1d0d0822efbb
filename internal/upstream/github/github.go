// Package github signs users in at GitHub or GitHub Enterprise.
package github

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"golang.org/x/oauth2"

	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/upstream"
	"github.com/sealgate/sealgate/internal/upstream/oauthclient"
)

const (
	grantVersion = 1
	// refreshAhead keeps a token from expiring between two requests, which would look like a refusal.
	refreshAhead = 5 * time.Minute
)

// Source is one OAuth app.
type Source struct {
	settings *compiled.GitHub
	client   oauthclient.Client
}

var _ upstream.RedirectSource = (*Source)(nil)

// grant is the format of upstream.User.Grant. Only tokens that expire come with a refresh token.
type grant struct {
	Version      int       `json:"v"`
	URL          string    `json:"url"`
	ClientID     string    `json:"clientID"`
	AccessToken  string    `json:"accessToken"`
	RefreshToken string    `json:"refreshToken,omitempty"`
	Expiry       time.Time `json:"expiry,omitzero"`
}

// New does no I/O.
func New(settings *compiled.GitHub) *Source {
	return &Source{settings: settings, client: oauthclient.Client{
		HTTP: oauthclient.NewHTTP(settings.CA),
		Config: oauth2.Config{
			ClientID: settings.ClientID, ClientSecret: string(settings.ClientSecret), Scopes: []string{"read:org", "user:email"},
			Endpoint: oauth2.Endpoint{
				AuthURL: settings.URL + "/login/oauth/authorize", TokenURL: settings.URL + "/login/oauth/access_token",
				AuthStyle: oauth2.AuthStyleInParams,
			},
		},
	}}
}

// Probe checks the address and the client's secret.
func (s *Source) Probe(ctx context.Context) error {
	err := s.client.Probe(ctx)
	if status, ok := errors.AsType[*oauthclient.StatusError](err); ok && status.Code == http.StatusNotFound {
		return fmt.Errorf("%w: check url and clientID", err)
	}
	return err
}

// AuthURL implements upstream.RedirectSource. GitHub cannot be made to
// authenticate a user again, so a fresh flow only has them pick their account.
func (s *Source) AuthURL(_ context.Context, flow upstream.Flow) (string, error) {
	parameters := map[string]string{}
	if flow.Fresh {
		parameters["prompt"] = "select_account"
	}
	return s.client.AuthURL(flow, parameters), nil
}

// Exchange implements upstream.RedirectSource.
func (s *Source) Exchange(ctx context.Context, flow upstream.Flow, callback url.Values) (upstream.User, error) {
	ctx, cancel := context.WithTimeout(ctx, oauthclient.CallTimeout)
	defer cancel()
	token, err := s.client.Exchange(ctx, flow, callback)
	if err != nil {
		return upstream.User{}, err
	}
	user, err := s.user(ctx, token.AccessToken)
	if err != nil {
		return upstream.User{}, err
	}
	user.Grant = s.encode(token)
	return user, nil
}

// Recheck asks the API again with the user's token.
func (s *Source) Recheck(ctx context.Context, last upstream.User) (upstream.User, error) {
	ctx, cancel := context.WithTimeout(ctx, oauthclient.CallTimeout)
	defer cancel()
	var g grant
	if json.Unmarshal(last.Grant, &g) != nil || g.Version != grantVersion {
		return upstream.User{}, oauthclient.Refuse("the sign-in's grant is not in a form that this source knows")
	} else if g.URL != s.settings.URL || g.ClientID != s.settings.ClientID {
		return upstream.User{}, oauthclient.Refuse("the source's URL or client ID has changed since the sign-in")
	}
	token := &oauth2.Token{AccessToken: g.AccessToken, RefreshToken: g.RefreshToken, Expiry: g.Expiry}
	if g.RefreshToken != "" && !g.Expiry.IsZero() && time.Until(g.Expiry) < refreshAhead {
		var err error
		if token, err = s.client.Refresh(ctx, g.RefreshToken); err != nil {
			return upstream.User{}, err
		}
	}
	user, err := s.user(ctx, token.AccessToken)
	if err == nil && user.Subject != last.Subject {
		user, err = upstream.User{}, oauthclient.Refuse("the token belongs to another account")
	}
	user.Grant = s.encode(token)
	return user, err
}

func (s *Source) encode(token *oauth2.Token) []byte {
	data, _ := json.Marshal(grant{ //nolint:gosec // The caller encrypts it. Strings and a time within centuries always encode.
		Version: grantVersion, URL: s.settings.URL, ClientID: s.settings.ClientID,
		AccessToken: token.AccessToken, RefreshToken: token.RefreshToken, Expiry: token.Expiry,
	})
	return data
}

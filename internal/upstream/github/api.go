package github

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/internal/upstream/oauthclient"
)

const (
	pageSize = 100
	maxPages = 50
)

// list reads every page or fails, since part of a list would take groups away.
// It counts pages itself and follows no link, so the token goes to no other address.
func list[T any](ctx context.Context, s *Source, path, token string) (all []T, err error) {
	for number := 1; number <= maxPages; number++ {
		var page []T
		header, err := get(ctx, s, fmt.Sprintf("%s%s?per_page=%d&page=%d", s.settings.APIURL, path, pageSize, number), token, &page)
		if err != nil {
			return nil, err
		}
		all = append(all, page...)
		if !strings.Contains(strings.Join(header.Values("Link"), ","), `rel="next"`) {
			return all, nil
		}
	}
	return nil, fmt.Errorf("GitHub's list %s has more than %d pages", path, maxPages)
}

// get tells refusals from outages. GitHub answers 403 to both.
func get[T any](ctx context.Context, s *Source, url, token string, into *T) (http.Header, error) {
	header, err := oauthclient.GetJSON(ctx, s.client.HTTP, url, token, into)
	status, answered := errors.AsType[*oauthclient.StatusError](err)
	if !answered {
		return header, err
	}
	forbiddenFor := func(words string) bool {
		return status.Code == http.StatusForbidden && bytes.Contains(bytes.ToLower(status.Body), []byte(words))
	}
	switch {
	case status.Code == http.StatusUnauthorized:
		return nil, oauthclient.Refuse("GitHub no longer accepts the user's token")
	case status.Code == http.StatusTooManyRequests, forbiddenFor("rate limit"), status.Header.Get("X-RateLimit-Remaining") == "0":
		return nil, fmt.Errorf("GitHub's rate limit is reached: %w", err)
	case forbiddenFor("account was suspended"):
		return nil, oauthclient.Refuse("the GitHub account is suspended")
	case status.Code < http.StatusInternalServerError && lacksScope(status.Header):
		// Users can take a scope back, and must not keep their groups by it.
		return nil, oauthclient.Refuse("the user's token lacks a scope: %v", err)
	}
	return nil, err
}

// lacksScope compares the scopes that the token has with those of which the endpoint needs one.
func lacksScope(header http.Header) bool {
	scopes := func(name string) []string { return strings.Fields(strings.ReplaceAll(header.Get(name), ",", " ")) }
	accepted, has := scopes("X-Accepted-OAuth-Scopes"), scopes("X-OAuth-Scopes")
	return len(accepted) > 0 && !slices.ContainsFunc(has, func(scope string) bool { return slices.Contains(accepted, scope) })
}

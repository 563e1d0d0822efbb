package github

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/sealgate/sealgate/internal/upstream"
	"github.com/sealgate/sealgate/internal/upstream/oauthclient"
)

// account is a user or an organisation.
type account struct {
	ID    int64  `json:"id"`
	Login string `json:"login"`
}

type team struct {
	Slug         string  `json:"slug"`
	Organization account `json:"organization"`
}

type email struct {
	Address  string `json:"email"`
	Primary  bool   `json:"primary"`
	Verified bool   `json:"verified"`
}

// user takes the numeric ID as the subject, since a login can pass to someone else.
func (s *Source) user(ctx context.Context, token string) (upstream.User, error) {
	var me account
	if _, err := get(ctx, s, s.settings.APIURL+"/user", token, &me); err != nil {
		return upstream.User{}, err
	} else if me.ID <= 0 || me.Login == "" {
		return upstream.User{}, errors.New("GitHub's reply names no account: check url")
	}
	groups, err := s.groups(ctx, token, me.Login)
	if err != nil {
		return upstream.User{}, err
	}
	emails, err := list[email](ctx, s, "/user/emails", token)
	if err != nil {
		return upstream.User{}, err
	}
	user := upstream.User{Subject: strconv.FormatInt(me.ID, 10), Name: me.Login, Groups: groups}
	if i := slices.IndexFunc(emails, func(e email) bool { return e.Primary && e.Verified }); i >= 0 {
		user.Email = emails[i].Address
	}
	return user, nil
}

// groups refuses a user who is in none of the source's organisations.
func (s *Source) groups(ctx context.Context, token, login string) (groups []string, err error) {
	counts := func(organization account) bool {
		return s.settings.AllowEveryone || slices.Contains(s.settings.Organizations, strings.ToLower(organization.Login))
	}
	organizations, err := list[account](ctx, s, "/user/orgs", token)
	if err != nil {
		return nil, err
	}
	for _, organization := range organizations {
		if counts(organization) {
			groups = append(groups, strings.ToLower(organization.Login))
		}
	}
	if len(groups) == 0 && !s.settings.AllowEveryone {
		return nil, oauthclient.Refuse("%s is in none of the organizations %q, or theirs has not approved the OAuth app", oauthclient.Quote(login), s.settings.Organizations)
	}
	teams, err := list[team](ctx, s, "/user/teams", token)
	if err != nil {
		return nil, err
	}
	for _, t := range teams {
		if counts(t.Organization) {
			groups = append(groups, strings.ToLower(t.Organization.Login+":"+t.Slug))
		}
	}
	slices.Sort(groups)
	return slices.Compact(groups), nil
}

package oidc

import (
	"cmp"
	"slices"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/upstream"
	"github.com/sealgate/sealgate/internal/upstream/oauthclient"
)

// contact is the paths of an address and of the claim that vouches for it.
type contact struct{ address, verified string }

var phone = contact{"phone_number", "phone_number_verified"}

// mapping turns claims into a user.
type mapping struct {
	username, groups string
	// nameIsChosen means that the admin named the claim, so no other may stand in for it.
	nameIsChosen   bool
	email          contact
	assumeVerified bool
	required       []v1alpha1.RequiredClaim
}

func newMapping(settings *compiled.OIDC) mapping {
	paths := settings.Claims
	return mapping{
		username: string(cmp.Or(paths.Username, "preferred_username")), nameIsChosen: paths.Username != "",
		groups:         string(cmp.Or(paths.Groups, "groups")),
		email:          contact{string(cmp.Or(paths.Email, "email")), string(cmp.Or(paths.EmailVerified, "email_verified"))},
		assumeVerified: settings.AssumeEmailVerified, required: settings.RequiredClaims,
	}
}

// needed are the claims that are worth a request for userinfo.
func (m mapping) needed() []string {
	paths := []string{m.username, m.groups, m.email.address, m.email.verified}
	for _, required := range m.required {
		paths = append(paths, string(required.Claim))
	}
	return paths
}

func (m mapping) lacks(token claims) bool {
	return slices.ContainsFunc(m.needed(), func(path string) bool { return token.find(path) == nil })
}

// user takes values by their whole paths. token may be nil.
func (m mapping) user(subject string, values, token claims) (upstream.User, error) {
	for _, required := range m.required {
		has, _ := texts(values[string(required.Claim)])
		if !slices.ContainsFunc(has, func(value string) bool { return slices.Contains(required.Values, value) }) {
			return upstream.User{}, oauthclient.Refuse("the user's claim %s is none of %q, which requiredClaims asks for", required.Claim, required.Values)
		}
	}
	groups, ok := texts(values[m.groups])
	if !ok {
		return upstream.User{}, oauthclient.Refuse("the claim %s is neither a name nor a list of names: correct claims.groups", m.groups)
	}
	// Entra ID does this above 200 groups. To go on would silently give the user none, or old ones.
	if token.find(m.groups) == nil && token.find("_claim_names."+m.groups) != nil {
		return upstream.User{}, oauthclient.Refuse("the provider left the claim %s out of the token, as it does when there are too many: have it send only the groups assigned to this app", m.groups)
	}
	slices.Sort(groups)
	user := upstream.User{
		Subject: subject, Groups: slices.Compact(groups),
		Email: m.email.vouched(values, m.assumeVerified), Phone: phone.vouched(values, false),
	}
	user.Name, _ = text(values[m.username])
	switch {
	case !m.nameIsChosen:
		user.Name = cmp.Or(user.Name, user.Email, subject)
	case user.Name == "":
		return upstream.User{}, oauthclient.Refuse("the provider gave no claim %s: correct claims.username, or add the scope that brings it", m.username)
	case m.username == m.email.address && user.Email == "":
		return upstream.User{}, oauthclient.Refuse("the user's name is their email address, which the provider has not verified")
	}
	return user, nil
}

// vouched returns the address if it is verified. Some providers write true as a string.
func (c contact) vouched(values claims, assume bool) string {
	if verified, _ := text(values[c.verified]); verified != "true" && (!assume || values[c.verified] != nil) {
		return ""
	}
	address, _ := values[c.address].(string)
	return address
}

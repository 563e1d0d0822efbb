package oidc

import (
	"fmt"
	"testing"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/internal/upstream"
)

func describe(user upstream.User) string {
	return fmt.Sprintf("%s <%s%s> %v", user.Name, user.Email, user.Phone, user.Groups)
}

func TestClaimMapping(t *testing.T) {
	type paths = v1alpha1.OIDCClaims
	const address = "a@example.com"
	staff := []v1alpha1.RequiredClaim{{Claim: "org.kind", Values: []string{"staff"}}}
	for name, c := range map[string]struct {
		paths         paths
		assume        bool
		required      []v1alpha1.RequiredClaim
		token, info   object
		want, refusal string
	}{
		"the token wins":     {token: object{"preferred_username": "a", "groups": []any{"y", 7, "y"}}, info: object{"groups": "z"}, want: "a <> [7 y]"},
		"userinfo fills in":  {info: object{"email": address, "email_verified": "true", "groups": "ops team"}, want: address + " <" + address + "> [ops team]"},
		"nested":             {paths: paths{Groups: "access.my.app.roles"}, token: object{"access": object{"my.app": object{"roles": []string{"ops"}}}}, want: "u1 <> [ops]"},
		"a URL as a name":    {paths: paths{Groups: "https://example.com/g"}, token: object{"https://example.com/g": "ops"}, want: "u1 <> [ops]"},
		"a long number":      {paths: paths{Username: "id"}, token: object{"id": 9007199254740993}, want: "9007199254740993 <> []"},
		"unverified":         {token: object{"email": address, "email_verified": "false", "phone_number": "+1"}, want: "u1 <> []"},
		"not said":           {token: object{"email": address}, want: "u1 <> []"},
		"assumed":            {assume: true, paths: paths{Username: "sub"}, token: object{"email": address}, want: "u1 <" + address + "> []"},
		"denied, assumed":    {assume: true, token: object{"email": address}, info: object{"email": address, "email_verified": false}, want: "u1 <> []"},
		"another's verified": {token: object{"email": address}, info: object{"email": "b@example.com", "email_verified": true}, want: "u1 <> []"},
		"verified phone":     {token: object{"phone_number": "+1", "phone_number_verified": true}, want: "u1 <+1> []"},
		"required":           {required: staff, info: object{"org": object{"kind": []string{"x", "staff"}}}, want: "u1 <> []"},
		"required, other":    {required: staff, token: object{"org": object{"kind": "staffer"}}, refusal: "org.kind"},
		"required, absent":   {required: staff, refusal: "org.kind"},
		"unverified name":    {paths: paths{Username: "email"}, token: object{"email": address}, refusal: "not verified"},
		"no name":            {paths: paths{Username: "upn"}, token: object{"preferred_username": "a"}, refusal: "no claim upn"},
		"groups as objects":  {token: object{"groups": []any{object{}}}, refusal: "claims.groups"},
		"too many groups":    {token: object{"_claim_names": object{"groups": "s"}, "_claim_sources": object{"s": object{}}}, refusal: "too many"},
	} {
		t.Run(name, func(t *testing.T) {
			m := start(t)
			m.settings.Claims, m.settings.AssumeEmailVerified, m.settings.RequiredClaims = c.paths, c.assume, c.required
			m.token, m.info = over(object{}, c.token), c.info
			user, err := m.exchange(New(m.settings))
			if c.refusal != "" {
				wantRefusal(t, err, c.refusal)
			} else if got := describe(user); err != nil || got != c.want {
				t.Errorf("got %s, %v; want %s", got, err, c.want)
			}
		})
	}
}

func TestBrokenUserinfoMattersOnlyIfItIsNeeded(t *testing.T) {
	m := start(t)
	m.instead["/userinfo"] = reply(500, nil)
	_, err := m.exchange(New(m.settings))
	wantOutage(t, err, "userinfo")
	m.token = alice(nil)
	m.signIn()
}

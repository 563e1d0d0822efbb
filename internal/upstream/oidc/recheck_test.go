package oidc

import (
	"errors"
	"testing"
	"time"

	"github.com/sealgate/sealgate/internal/upstream"
)

func alice(changes object) object {
	return over(object{"preferred_username": "alice", "email": "a@example.com", "email_verified": true, "groups": []string{"ops"}}, changes)
}

func TestWhatARefreshChanges(t *testing.T) {
	const same, noGroups = "alice <a@example.com> [ops]", "alice <a@example.com> []"
	type said struct{ token, info object }
	inToken, inUserinfo, inBoth := said{alice(nil), nil}, said{object{}, alice(nil)}, said{alice(nil), alice(nil)}
	groupless := alice(object{"groups": nil})
	for name, c := range map[string]struct {
		before, after said
		want          string
	}{
		"no ID token":                    {inToken, said{}, same},
		"a bare ID token":                {inToken, said{token: object{}}, same},
		"userinfo never had groups":      {said{alice(nil), groupless}, said{info: groupless}, same},
		"groups are only in userinfo":    {inBoth, said{groupless, alice(nil)}, same},
		"the name is left out":           {inToken, said{token: alice(object{"preferred_username": nil})}, same},
		"a new group in the token":       {inToken, said{token: alice(object{"groups": "dev"})}, "alice <a@example.com> [dev]"},
		"a new group in userinfo":        {inBoth, said{info: alice(object{"groups": "dev"})}, "alice <a@example.com> [dev]"},
		"an empty list":                  {inToken, said{token: object{"groups": []string{}}}, noGroups},
		"the token omits the last group": {inToken, said{token: groupless}, noGroups},
		"userinfo omits the last group":  {inUserinfo, said{object{}, groupless}, noGroups},
		"and there is no ID token":       {inBoth, said{info: groupless}, noGroups},
		"groups were all that was said":  {said{token: object{"groups": "ops"}}, said{token: object{}}, "u1 <> []"},
		"a new address, not vouched for": {inToken, said{info: object{"email": "b@example.com"}}, "alice <> [ops]"},
	} {
		t.Run(name, func(t *testing.T) {
			m := start(t)
			m.token, m.info = c.before.token, c.before.info
			s, user := m.signIn()
			m.token, m.info = c.after.token, c.after.info
			for range 2 {
				var err error
				if user, err = s.Recheck(t.Context(), user); err != nil || describe(user) != c.want {
					t.Fatalf("got %s, %v; want %s", describe(user), err, c.want)
				}
			}
		})
	}
}

func TestOnlyADefiniteNoIsARefusal(t *testing.T) {
	tokenSays := func(status int, code string) func(*mock) {
		return func(m *mock) { m.instead["/token"] = reply(status, object{"error": code, "echo": "refresh-0"}) }
	}
	for words, c := range map[string]struct {
		spoil   func(*mock)
		refusal bool
	}{
		"invalid_grant":        {func(m *mock) { m.refreshToken = "another" }, true},
		"interaction_required": {tokenSays(400, "interaction_required"), true},
		"another subject":      {func(m *mock) { m.token["sub"] = "u2" }, true},
		"signature":            {forgeries["signature"], true},
		"has changed":          {func(m *mock) { m.settings.Issuer += "/another" }, true},
		"client secret":        {func(m *mock) { m.settings.ClientSecret = []byte("hush") }, false},
		"503":                  {tokenSays(503, "invalid_grant"), false},
		"429":                  {tokenSays(429, "access_denied"), false},
		"400":                  {tokenSays(400, ""), false},
		"clocks":               {func(m *mock) { m.token["exp"] = time.Now().Unix() - 300 }, false},
		"connection refused":   {func(m *mock) { m.Close() }, false},
	} {
		t.Run(words, func(t *testing.T) {
			m := start(t)
			_, user := m.signIn()
			c.spoil(m)
			_, err := New(m.settings).Recheck(t.Context(), user)
			wantError(t, err, c.refusal, words)
		})
	}
}

func TestARotatedTokenSurvivesALaterFailure(t *testing.T) {
	for _, path := range []string{"/userinfo", "/keys"} {
		m := start(t)
		m.token["sid"], m.info = "s1", alice(nil)
		_, user := m.signIn()
		m.instead[path], m.token = reply(502, nil), object{}
		failed, err := New(m.settings).Recheck(t.Context(), user)
		wantOutage(t, err, "502")

		clear(m.instead)
		_, err = New(m.settings).Recheck(t.Context(), user)
		wantRefusal(t, err, "invalid_grant")
		if user, err = New(m.settings).Recheck(t.Context(), failed); err != nil || user.Name != "alice" || user.Session != "s1" {
			t.Errorf("after %s failed: got %s in session %q, %v", path, describe(user), user.Session, err)
		}
	}
}

func TestRefreshTokensThatStayOrAreAbsent(t *testing.T) {
	m := start(t)
	m.steady = true
	s, user := m.signIn()
	for range 2 {
		var err error
		if user, err = s.Recheck(t.Context(), user); err != nil {
			t.Fatal(err)
		}
	}
	m.refreshToken = ""
	s, user = m.signIn()
	if _, err := s.Recheck(t.Context(), user); !errors.Is(err, upstream.ErrCannotRecheck) {
		t.Errorf("with no refresh token: %v", err)
	}
}

func TestAStoredGrantStillOpens(t *testing.T) {
	m := start(t)
	m.token = nil
	stored := `{"v":1,"issuer":"` + m.URL + `","clientID":"sealgate","subject":"u1","session":"s1","refreshToken":"refresh-0",
		"facts":{"values":{"preferred_username":"alice","groups":["ops"]},"token":{"paths":["groups"],"profile":true}}}`
	user, err := New(m.settings).Recheck(t.Context(), upstream.User{Grant: []byte(stored)})
	if err != nil || describe(user) != "alice <> [ops]" || user.Session != "s1" {
		t.Errorf("got %s in session %q, %v", describe(user), user.Session, err)
	}
}

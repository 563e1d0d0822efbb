//go:build e2e

package directory_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/test/internal/slapd"
	"github.com/sealgate/sealgate/test/internal/wait"
)

func TestWhoCanSignIn(t *testing.T) {
	server := slapd.Start(t, slapd.Options{})
	server.AddUser(t, "alice", password, "uid: a smith", "mail: alice@corp.test", "mobile: +1 202 555 0100")
	server.AddUser(t, "twin1", password, "mail: twins@corp.test")
	server.AddUser(t, "twin2", password, "mail: twins@corp.test")
	server.AddUser(t, "guest", password, "employeeType: guest")
	server.AddUser(t, "reset", password, "pwdReset: TRUE")
	server.Add(t, "uid=outsider,"+slapd.Suffix, "objectClass: inetOrgPerson", "cn: o", "sn: o", "userPassword: "+password)
	source := usual(t, server, "users: {baseDN: '"+slapd.People+`', filter: "(&\n  (objectClass=person)\n  (!(employeeType=guest))\n)",
		loginAttributes: [uid, mail], emailAttribute: mail, phoneAttribute: mobile}`)

	alice := signIn(t, source, "alice")
	if alice.Name != "alice" || alice.Email != "alice@corp.test" || alice.Phone != "+1 202 555 0100" || len(alice.Subject) != 36 {
		t.Errorf("alice is %+v", alice)
	}
	for _, typed := range []string{" ALICE ", "a smith", "Alice@corp.test"} {
		if got := signIn(t, source, typed); !reflect.DeepEqual(got, alice) {
			t.Errorf("%q is %+v, want %+v", typed, got, alice)
		}
	}
	if got := signIn(t, usual(t, server, people), "alice"); got.Email != "" || got.Phone != "" {
		t.Errorf("attributes that the admin did not vouch for were believed: %+v", got)
	}

	for _, test := range []struct{ name, password, why string }{
		{"alice", "wrong", "invalid credentials"},
		{"alice", "", "empty"},
		{"alice", "\x00", "NUL"},
		{"alice\x00", password, "name"},
		{"", password, "name"},
		{"nobody", password, "no account"},
		{"ali*", password, "no account"},
		{"x)(uid=alice", password, "no account"},
		{`\61lice`, password, "no account"},
		{"a  smith", password, "not spelled"},
		{"guest", password, "no account"},
		{"outsider", password, "no account"},
		{"twins@corp.test", password, "more than one"},
		{"reset", password, "must be changed"},
	} {
		_, err := source.Authenticate(t.Context(), test.name, test.password)
		expectRefusal(t, fmt.Sprintf("%q with %q", test.name, test.password), err, test.why)
	}
}

func TestAccountsThatEnd(t *testing.T) {
	server := slapd.Start(t, slapd.Options{})
	source := usual(t, server, people)
	stamp := func(from time.Duration) string { return time.Now().Add(from).UTC().Format("20060102150405Z") }
	set := func(attribute, value string) func(string) {
		return func(name string) { server.Set(t, slapd.UserDN(name), attribute, value) }
	}
	remove := func(name string) { server.Delete(t, slapd.UserDN(name)) }
	for name, test := range map[string]struct {
		change func(name string)
		why    string
	}{
		"removed":  {remove, "no account"},
		"disabled": {func(name string) { server.Disable(t, name) }, "disabled"},
		"guessed": {func(name string) {
			for range 3 {
				_, _ = source.Authenticate(t.Context(), name, "wrong")
			}
		}, "locked"},
		"ended":     {set("pwdEndTime", stamp(-time.Hour)), "expired"},
		"early":     {set("pwdStartTime", stamp(time.Hour)), "not valid yet"},
		"shadow":    {set("shadowExpire", "1"), "expired"},
		"ends-soon": {set("pwdEndTime", stamp(time.Hour)), ""},
		"never":     {set("shadowExpire", "-1"), ""},
		"lapsed":    {set("pwdAccountLockedTime", stamp(-2*time.Hour)), ""},
	} {
		server.AddUser(t, name, password, "pwdPolicySubentry: "+slapd.Policy)
		user := signIn(t, source, name)
		test.change(name)
		if test.why == "" {
			recheck(t, source, user)
			signIn(t, source, name)
			continue
		}
		_, err := source.Recheck(t.Context(), user)
		expectRefusal(t, name, err, test.why)
		_, err = source.Authenticate(t.Context(), name, password)
		expectRefusal(t, name, err, "")
	}

	// This entry does not name its policy, so only a bind can tell that the lock has lapsed.
	server.AddUser(t, "back", password, "pwdAccountLockedTime: "+stamp(-2*time.Hour))
	recheck(t, source, signIn(t, source, "back"))
}

func TestSubjectFollowsThePersonAndCredentialThePassword(t *testing.T) {
	server := slapd.Start(t, slapd.Options{})
	source := usual(t, server, people)
	server.AddUser(t, "alice", password)
	alice := signIn(t, source, "alice")

	server.Rename(t, "alice", "alicia")
	server.AddUser(t, "alice", password)
	if now := recheck(t, source, alice); now.Name != "alicia" || now.Subject != alice.Subject || now.Credential != alice.Credential {
		t.Errorf("%+v became %+v", alice, now)
	}
	if signIn(t, source, "alice").Subject == alice.Subject {
		t.Error("a new account took over the old one's subject")
	}

	// The directory keeps the time in whole seconds.
	wait.Until(t, "a new password changes the credential", func() error {
		server.SetPassword(t, "alicia", "another")
		if now := recheck(t, source, alice); now.Credential == alice.Credential {
			return fmt.Errorf("it is still %q", now.Credential)
		}
		return nil
	})
}

func TestGroups(t *testing.T) {
	const name = `zoë (ops), *\`
	server := slapd.Start(t, slapd.Options{})
	server.AddUser(t, name, password)
	server.AddUser(t, "bob", password)
	server.AddGroup(t, "others", "bob")
	server.Add(t, "cn=admins,"+slapd.People, "objectClass: groupOfNames", "member: "+slapd.UserDN(name))
	server.Add(t, slapd.GroupDN("unix"), "objectClass: posixGroup", "gidNumber: 1", "memberUid: bob")
	// More than the directory gives without paging.
	want := []string{"r+d"}
	for i := range 510 {
		want = append(want, fmt.Sprintf("team-%03d", i))
	}
	for _, group := range want {
		server.AddGroup(t, group, name)
	}
	for _, test := range []struct {
		fields, user string
		want         []string
	}{
		{"lookup: Search", name, want},
		{"lookup: MemberOf", name, want},
		{"filter: cn=r*", name, want[:1]},
		{"memberAttribute: memberUid", "BOB", []string{"unix"}},
	} {
		source := usual(t, server, people, strings.Replace(groups, "}", ", "+test.fields+"}", 1))
		user := signIn(t, source, test.user)
		if !slices.Equal(user.Groups, test.want) || !slices.Equal(recheck(t, source, user).Groups, test.want) {
			t.Errorf("%s: got %d groups, want %d: %.200s", test.fields, len(user.Groups), len(test.want), fmt.Sprint(user.Groups))
		}
	}
}

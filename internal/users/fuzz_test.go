package users

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/sealgate/sealgate/internal/password"
)

// wantUsable is what the server assumes of any list that was accepted.
func wantUsable(t *testing.T, list []User) {
	t.Helper()
	logins := map[string]bool{}
	for _, user := range list {
		login := Fold(user.Username)
		if login == "" || logins[login] || Fold(login) != login {
			t.Errorf("%q has the login %q, which is empty, taken, or folds again", user.Username, login)
		}
		logins[login] = true
		if err := password.Check(user.PasswordHash); err != nil {
			t.Errorf("the hash of %q %v", user.Username, err)
		}
		for _, header := range append([]string{user.Username, user.Email, user.Phone}, user.Groups...) {
			if len(header) > MaxGroupLength || header == "-" || strings.ContainsFunc(header, func(r rune) bool { return r < ' ' || r == ',' || r == 0x7f }) {
				t.Errorf("%q is not safe in a header", header)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{
		"- username: Zoë\n  passwordHash: HASH\n  email: z@Bücher.example\n  phone: +1 202 555-0100\n  groups: &all [b, a]\n- {username: 007, passwordHash: HASH, groups: *all, disabled: yes}",
		"- &a {username: a, passwordHash: HASH}\n---\n- *a", "\ufeff[]", "- &a [*a]", "\xff\xfe[\x00]\x00",
	} {
		f.Add([]byte(strings.ReplaceAll(text, "HASH", `"`+hash+`"`)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		list, err := Parse(data)
		if err != nil {
			return
		}
		wantUsable(t, list)
		entries := []map[string]any{}
		for _, u := range list {
			entries = append(entries, map[string]any{"username": u.Username, "passwordHash": u.PasswordHash, "email": u.Email, "phone": u.Phone, "groups": u.Groups, "disabled": u.Disabled})
		}
		written, _ := yaml.Marshal(entries)
		if again, err := Parse(written); err != nil || !reflect.DeepEqual(again, list) {
			t.Errorf("%+v is read again as %+v: %v", list, again, err)
		}
	})
}

func FuzzParseHtpasswd(f *testing.F) {
	f.Add([]byte("\ufeff# staff\r\n Zoë :" + htpasswdBcrypt + ":sales\r\nbob:{SHA}x\nc:" + hash + "\n\x1a"))
	f.Add([]byte("a:" + htpasswdBcrypt + "\nA:x"))
	f.Fuzz(func(t *testing.T, data []byte) {
		list, _, err := ParseHtpasswd(data)
		if err != nil {
			return
		}
		wantUsable(t, list)
		written := []byte("#\n")
		for _, user := range list {
			written = fmt.Appendf(written, "%s:%s:\n", user.Username, user.PasswordHash)
		}
		if again, weak, err := ParseHtpasswd(written); err != nil || weak != nil || !reflect.DeepEqual(again, list) {
			t.Errorf("%+v is read again as %+v: %v, %v", list, again, weak, err)
		}
	})
}

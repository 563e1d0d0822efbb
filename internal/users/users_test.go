package users

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
)

const hash = "$argon2id$v=19$m=64,t=2,p=1$c2l4dGVlbiBieXRlIHNhbA$6+dmx/14byIeFGwkqs+oktKxDzfEhWnfmJd/wMER4H8"

func parse(text string) ([]User, error) {
	return Parse([]byte(strings.ReplaceAll(text, "HASH", `"`+hash+`"`)))
}

func TestParse(t *testing.T) {
	got, err := parse("\ufeff- username: Alice\r\n  passwordHash: HASH\r\n  email: Alice@EXAMPLE.com\r\n  groups: &all [staff, ops, staff]\r\n" +
		"- {username: 007, passwordHash: HASH, groups: *all, disabled: yes}\n---\n- {username: bob, passwordHash: HASH, email: , groups: }\n---\n")
	want := []User{
		{Username: "Alice", PasswordHash: hash, Email: "Alice@example.com", Groups: []string{"ops", "staff"}},
		{Username: "007", PasswordHash: hash, Groups: []string{"ops", "staff"}, Disabled: true},
		{Username: "bob", PasswordHash: hash},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	if got, err := parse("[]"); err != nil || len(got) != 0 {
		t.Errorf("an empty list: got %+v, %v", got, err)
	}
}

func TestMistakes(t *testing.T) {
	const alice = "- username: alice\n  passwordHash: HASH\n"
	named := func(name string) string { return "- {passwordHash: HASH, username: " + name + "}" }
	for text, want := range map[string]string{
		"# nobody\n":                       "the list is empty",
		"alice: HASH":                      "line 1: must be a list",
		"- [":                              "not valid YAML",
		"- username: a\n\tgroups: []":      "line 2: not valid YAML: indent with spaces",
		"- username:\u00a0a\n  groups: []": "line 1: not valid YAML: the line holds a no-break space",
		alice + "- {username: a, passwordHash: *hunter2}": "line 3: not valid YAML: an alias has no anchor",
		alice + "- username: zo\xeb":                      "line 3: the text is neither",
		"- HASH":                                          "must have a username",
		"- username: alice":                               "has no passwordHash",
		"- passwordHash: HASH":                            "has no username",
		"- {username: a, password: hunter2}":              "use passwordHash",
		"- {username: a, passwordHash: hunter2}":          "not an argon2id or bcrypt hash",
		"- {username: a, passwordHash: " + hash + "}":     "damaged",
		alice + named("ＡLICE"):                            "line 3: user \"ＡLICE\" is already on line 1",
		alice + "  username: bob":                         "line 3: username is given twice",
		alice + "  disable: true":                         "did you mean disabled?",
		alice + "  disabled: maybe":                       "true or false",
		alice + "  groups: ops":                           "must be a list",
		alice + `  groups: ["staff,ops"]`:                 "no comma",
		alice + "  groups: [[ops]]":                       "entry 1 must not be empty",
		alice + "  email: a@evil.test@example.com":        "one plain address",
		alice + "  email: Alice <a@example.com>":          "one plain address",
		alice + "  email: alice":                          "one plain address",
		named(`"-"`):                                      "must not be empty",
		named(`"alice "`):                                 "with a space",
		named(`"a\r\nX-Auth-Groups: ops"`):                "no control character",
		named(`"ali\u200bce"`):                            "no control character",
		named(strings.Repeat("a", 129)):                   "at most 128 bytes",
	} {
		_, err := parse(text)
		if message := fmt.Sprint(err); !strings.Contains(message, want) || strings.Contains(message, "hunter2") || strings.Contains(message, hash[len(hash)-20:]) {
			t.Errorf("%q: got %q, want %q", text, message, want)
		}
	}
}

func TestFold(t *testing.T) {
	for typed, want := range map[string]string{" Alice\u00a0": "alice", "ZOE\u0308": "zoë", "Straße": "strasse", "al ice": "al ice"} {
		if got := Fold(typed); got != want {
			t.Errorf("%q: got %q", typed, got)
		}
	}
}

func TestPhone(t *testing.T) {
	const refused = "refused"
	for written, want := range map[string]string{
		"+12025550100": "+12025550100", "+123": "+123", `"+1 202-555\u00a00100"`: "+12025550100", "+44 20 7946 0000": "+442079460000", `""`: "",
		"2025550100": refused, "+0123": refused, "+1e9": refused, "+1_000": refused, "+44 (0)20 7946 0000": refused,
		"+1234567890123456": refused, `"+12025550100\n"`: refused, "[+123]": refused,
	} {
		got, err := parse("- username: alice\n  passwordHash: HASH\n  phone: " + written)
		if err != nil && (want != refused || !strings.Contains(err.Error(), "line 3: phone must")) || err == nil && got[0].Phone != want {
			t.Errorf("%s: got %+v, %v", written, got, err)
		}
	}
}

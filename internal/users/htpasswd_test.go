package users

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/internal/password"
)

// The hashes in this file come from Apache's htpasswd, for the password "secret".
const htpasswdBcrypt = "$2y$05$OX7iQLKzwu/bxCon4/oYxe2QJhHkN96Mch15oCdL6DtUPFbgyTzzW"

func TestHtpasswdIsReadAsPeopleSaveIt(t *testing.T) {
	const alice, zoe = "alice:" + htpasswdBcrypt, "zoë:" + htpasswdBcrypt
	for _, text := range []string{
		alice + "\n" + zoe,
		alice + "\n\n" + zoe + "\n\n",
		"\ufeff" + alice + "\r\n" + zoe + "\r\n\x1a",
		"# staff\n  " + alice + " \t\n#bob:x\n" + zoe + ":Zoë, in sales\n",
	} {
		list, weak, err := ParseHtpasswd([]byte(text))
		if err != nil || weak != nil || len(list) != 2 || list[0].Username != "alice" || list[1].Username != "zoë" {
			t.Fatalf("%q: %v, %v, %v", text, list, weak, err)
		}
		for _, user := range list {
			if !password.Verify(user.PasswordHash, "secret") || password.Verify(user.PasswordHash, "Secret") {
				t.Errorf("%q: the hash of %s was misread", text, user.Username)
			}
		}
	}
}

func TestWeakHashesAreNamedAndKeepOutOnlyTheirUser(t *testing.T) {
	for hash, name := range map[string]string{
		"$apr1$KoTX1WCh$8pp.H04rCfIGolykpy16T1":                           "MD5",
		"{SHA}5en6G6MezRroT3XKqkdPOmY/BfQ=":                               "SHA-1",
		"EFRJ.OEM9Lv9Q":                                                   "DES",
		"$5$HiI7EynAlCRn8JCj$HAl3vBnTljVP5I59h.lWi3Xaj6wTHOnOS1vEF/.c/40": "SHA-256",
		"secret": "plain-text", "{PLAIN}secret": "plain-text", "$y$j9T$a$b": "unknown type", "!" + htpasswdBcrypt: "locked",
	} {
		list, weak, err := ParseHtpasswd([]byte("alice:" + htpasswdBcrypt + "\nbob:" + hash))
		said := fmt.Sprint(weak)
		if err != nil || len(list) != 1 || list[0].Username != "alice" || strings.Contains(said, hash) ||
			!strings.Contains(said, `line 2: user "bob"`) || !strings.Contains(said, name) || !strings.Contains(said, "htpasswd -B") {
			t.Errorf("%s: %v, %v, %v", name, list, weak, err)
		}
	}
}

func TestDamagedHtpasswdIsRefusedWhole(t *testing.T) {
	for text, want := range map[string]string{
		"\n":                               "empty",
		"YWxpY2U6c2VjcmV0":                 "base64",
		"a,b:" + htpasswdBcrypt:            "comma",
		"alice:" + htpasswdBcrypt[:50]:     "damaged",
		"alice:x\nALICE:" + htpasswdBcrypt: "already on line 1",
		"alice:" + strings.ReplaceAll(htpasswdBcrypt, "$", "$$"): "doubled",
	} {
		if _, _, err := ParseHtpasswd([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
	if list, _, err := ParseHtpasswd([]byte("#alice:" + htpasswdBcrypt)); err != nil || list != nil {
		t.Errorf("commenting out the last user gives %v, %v", list, err)
	}
}

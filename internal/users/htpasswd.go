package users

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/sealgate/sealgate/internal/password"
	"github.com/sealgate/sealgate/internal/textfile"
)

// ParseHtpasswd reads lines of name:hash. A user whose hash is weak is left out
// and named in weak, and the rest stay usable: htpasswd writes MD5 unless told
// otherwise, and one such line must not keep a later removal from taking effect.
// No error quotes a hash, which may be a password.
func ParseHtpasswd(data []byte) (list []User, weak []error, err error) {
	if len(data) > MaxFileSize {
		return nil, nil, errors.New("the file is larger than 1 MiB")
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, nil, err
	}
	firstLine := map[string]int{}
	for i, line := range strings.Split(text, "\n") {
		// DOS tools end a file with Ctrl-Z.
		if line = strings.TrimSpace(strings.TrimSuffix(line, "\x1a")); line == "" || line[0] == '#' {
			continue
		}
		user, err := parseHtpasswdLine(line)
		if err != nil {
			return nil, nil, fmt.Errorf("line %d: %w", i+1, err)
		}
		login := Fold(user.Username)
		if first, taken := firstLine[login]; taken {
			return nil, nil, fmt.Errorf("line %d: user %q is already on line %d, and capitals make no difference: remove one", i+1, user.Username, first)
		}
		firstLine[login] = i + 1
		if kind := refusedHash(user.PasswordHash); kind != "" {
			weak = append(weak, fmt.Errorf("line %d: user %q cannot sign in with %s: set the password again with htpasswd -B -C 10, which uses bcrypt", i+1, user.Username, kind))
		} else if err := password.Check(user.PasswordHash); err != nil {
			return nil, nil, fmt.Errorf("line %d: the hash of user %q %w", i+1, user.Username, err)
		} else {
			list = append(list, user)
		}
	}
	if len(firstLine) == 0 && !strings.Contains(text, "#") {
		// More often a failed write than a wish to sign everyone out.
		return nil, nil, errors.New("the file is empty: add a user with htpasswd -B -C 10, or leave a # comment for none")
	}
	return list, weak, nil
}

func parseHtpasswdLine(line string) (User, error) {
	name, rest, ok := strings.Cut(line, ":")
	if !ok {
		return User{}, errors.New("must be a name, a colon and a hash, as htpasswd -B writes; a Secret's data is base64-encoded once, and its stringData not at all")
	}
	// nginx allows a comment as a third field.
	hash, _, _ := strings.Cut(rest, ":")
	user := User{Username: strings.TrimSpace(name), PasswordHash: strings.TrimSpace(hash)}
	if err := CheckName(user.Username, MaxNameLength); err != nil {
		return user, fmt.Errorf("the name %w", err)
	}
	if strings.HasPrefix(user.PasswordHash, "$$") {
		return user, fmt.Errorf("the hash of user %q has its $ signs doubled, as in a Compose file: write each once", user.Username)
	}
	return user, nil
}

var refusedHashes = []struct {
	form *regexp.Regexp
	name string
}{
	{regexp.MustCompile(`^\$apr1\$`), "a weak MD5 hash ($apr1$)"},
	{regexp.MustCompile(`^\$1\$`), "a weak MD5 hash ($1$)"},
	{regexp.MustCompile(`^\{SHA\}`), "a weak SHA-1 hash ({SHA})"},
	{regexp.MustCompile(`^\{SSHA\}`), "a weak SHA-1 hash ({SSHA})"},
	{regexp.MustCompile(`^\$5\$`), "a weak SHA-256 crypt hash ($5$)"},
	{regexp.MustCompile(`^\$6\$`), "a weak SHA-512 crypt hash ($6$)"},
	{regexp.MustCompile(`^\$2x?\$`), "a flawed early bcrypt hash ($2$ or $2x$)"},
	{regexp.MustCompile(`^[./0-9A-Za-z]{13}$`), "a weak DES crypt hash"},
	{regexp.MustCompile(`^$`), "an empty password"},
	{regexp.MustCompile(`^[!*]`), "a locked password"},
	{regexp.MustCompile(`^[^$]`), "a plain-text password or a hash of an unknown type"},
}

// refusedHash names a type that other servers accept and Sealgate does not, or returns "".
func refusedHash(hash string) string {
	for _, refused := range refusedHashes {
		if refused.form.MatchString(hash) {
			return refused.name
		}
	}
	if !strings.HasPrefix(hash, "$2") && !strings.HasPrefix(hash, "$argon2id$") {
		return "a hash of an unknown type"
	}
	return ""
}

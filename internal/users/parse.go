package users

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/sealgate/sealgate/internal/password"
	"github.com/sealgate/sealgate/internal/textfile"
)

// MaxFileSize is the size limit of a Secret.
const MaxFileSize = 1 << 20

// maxGroupEntries bounds what aliases can make of a small file.
const maxGroupEntries = 200_000

var fieldNames = []string{"username", "passwordHash", "email", "phone", "groups", "disabled"}

// Parse reads a YAML list of users. Its error gives the line and the fix, and
// never a hash.
func Parse(data []byte) ([]User, error) {
	if len(data) > MaxFileSize {
		return nil, errors.New("the list is larger than 1 MiB")
	}
	entries, err := listEntries(data)
	if err != nil {
		return nil, err
	}
	list := make([]User, 0, len(entries))
	firstLine := map[string]int{}
	groupEntries := 0
	for _, entry := range entries {
		user, err := parseUser(entry)
		if err != nil {
			return nil, err
		}
		login := Fold(user.Username)
		if line, taken := firstLine[login]; taken {
			return nil, errorAt(entry, "user %q is already on line %d, and capitals make no difference: remove one", user.Username, line)
		}
		if groupEntries += len(user.Groups); groupEntries > maxGroupEntries {
			return nil, errorAt(entry, "the list has more than %d group memberships", maxGroupEntries)
		}
		firstLine[login] = entry.Line
		list = append(list, user)
	}
	return list, nil
}

func listEntries(data []byte) ([]*yaml.Node, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	documents, syntaxErr := textfile.YAMLDocuments(text)
	if syntaxErr != nil {
		return nil, syntaxErr
	}
	var entries []*yaml.Node
	found := false
	for _, root := range documents {
		switch {
		case root.Kind == yaml.SequenceNode:
			entries, found = append(entries, root.Content...), true
		case !isNull(root):
			return nil, errorAt(root, `must be a list in which each user starts with "- username:"`)
		}
	}
	if !found {
		// More often a failed write than a wish to sign everyone out.
		return nil, errors.New("the list is empty: add a user, or write [] for none")
	}
	return entries, nil
}

func parseUser(entry *yaml.Node) (User, error) {
	var user User
	if entry = resolve(entry); entry.Kind != yaml.MappingNode {
		return user, errorAt(entry, "a user must have a username and a passwordHash")
	}
	var seen []string
	for pair := range slices.Chunk(entry.Content, 2) {
		key, value := pair[0], resolve(pair[1])
		if !slices.Contains(fieldNames, key.Value) {
			return user, unknownField(key)
		}
		if slices.Contains(seen, key.Value) {
			return user, errorAt(key, `%s is given twice: start each user with "- "`, key.Value)
		}
		seen = append(seen, key.Value)
		if isNull(value) {
			continue
		}
		if err := user.set(key.Value, value); err != nil {
			return user, errorAt(key, "%s %v", key.Value, err)
		}
	}
	switch {
	case user.Username == "":
		return user, errorAt(entry, "the user has no username")
	case user.PasswordHash == "":
		return user, errorAt(entry, "user %q has no passwordHash: make one with sealgate hash-password", user.Username)
	}
	return user, nil
}

func (u *User) set(field string, value *yaml.Node) (err error) {
	if field != "groups" && value.Kind != yaml.ScalarNode {
		return errors.New("must be a single value")
	}
	switch field {
	case "username":
		u.Username = value.Value
		err = CheckName(u.Username, MaxNameLength)
	case "passwordHash":
		u.PasswordHash = strings.TrimSpace(value.Value)
		err = password.Check(u.PasswordHash)
	case "email":
		if value.Value != "" {
			u.Email, err = CanonicalEmail(value.Value)
		}
	case "phone":
		// Value is the text as written, even where YAML would see a number.
		if value.Value != "" {
			u.Phone, err = CanonicalPhone(value.Value)
		}
	case "groups":
		u.Groups, err = parseGroups(value)
	case "disabled":
		if value.Decode(&u.Disabled) != nil {
			err = errors.New("must be true or false")
		}
	}
	return err
}

func parseGroups(list *yaml.Node) ([]string, error) {
	if list.Kind != yaml.SequenceNode {
		return nil, errors.New("must be a list, such as [ops, staff]")
	}
	var groups []string
	for i, item := range list.Content {
		name := resolve(item).Value
		if err := CheckName(name, MaxGroupLength); err != nil {
			return nil, fmt.Errorf("entry %d %w", i+1, err)
		}
		groups = append(groups, name)
	}
	slices.Sort(groups)
	return slices.Compact(groups), nil
}

func unknownField(key *yaml.Node) error {
	likely := textfile.Suggest(key.Value, fieldNames)
	switch {
	case key.Value == "password":
		return errorAt(key, `unknown field "password": use passwordHash, from sealgate hash-password`)
	case likely != "":
		return errorAt(key, "unknown field %q: did you mean %s?", key.Value, likely)
	}
	// The name is left out: in {passwordHash: $argon2id$…} it is the tail of the hash.
	return errorAt(key, "unknown field at column %d: use %s, and put a hash in quotes", key.Column, strings.Join(fieldNames, ", "))
}

func resolve(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

func isNull(node *yaml.Node) bool { return node.ShortTag() == "!!null" }

func errorAt(node *yaml.Node, format string, args ...any) error {
	return fmt.Errorf("line %d: %s", node.Line, fmt.Sprintf(format, args...))
}

package identity

import (
	"slices"
	"testing"

	"golang.org/x/crypto/bcrypt"

	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/users"
)

func hash(password string) string {
	sum, _ := bcrypt.GenerateFromPassword([]byte(password), bcrypt.MinCost)
	return string(sum)
}

func TestDirectory(t *testing.T) {
	directory := NewDirectory([]compiled.Source{
		{Name: "local", Users: []users.User{
			{Username: "Alice", PasswordHash: hash("one"), Email: "alice@example.com", Groups: []string{"ops"}},
			{Username: "bob", PasswordHash: hash("one"), Disabled: true},
		}},
		{Name: "partner", Prefix: "p:", Users: []users.User{{Username: "alice", PasswordHash: hash("two"), Groups: []string{"dev", "ops"}}}},
	})
	credentials := map[string]bool{}
	for typed, want := range map[[2]string]User{
		{" ALICE ", "one"}: {Source: "local", Name: "Alice", Email: "alice@example.com", Groups: "ops"},
		{"alice", "two"}:   {Source: "partner", Name: "p:alice", Groups: "p:dev,p:ops"},
	} {
		got, ok := directory.Authenticate(typed[0], typed[1])
		if again, _ := directory.Lookup(got.Source, got.Subject); !ok || got.User != want || again != got {
			t.Errorf("%q: got %+v, and then %+v", typed, got, again)
		}
		credentials[got.Credential] = true
	}
	if len(credentials) != 2 {
		t.Error("two passwords have one credential")
	}

	// An unknown name is tried against a real hash, so each real password is offered.
	for _, typed := range [][2]string{{"alice", "three"}, {"alice", ""}, {"bob", "one"}, {"p:alice", "two"}, {"nobody", "one"}, {"nobody", "two"}} {
		if got, ok := directory.Authenticate(typed[0], typed[1]); ok {
			t.Errorf("%q signed in as %+v", typed, got)
		}
	}
	for source, subject := range map[string]string{"local": "bob", "gone": "alice"} {
		if got, ok := directory.Lookup(source, subject); ok {
			t.Errorf("found %+v", got)
		}
	}
	if _, ok := NewDirectory(nil).Authenticate("alice", "one"); ok {
		t.Error("signed in to an empty directory")
	}
}

func TestEveryRefusalTakesAsManyHashes(t *testing.T) {
	local := compiled.Source{Name: "local", Users: []users.User{
		{Username: "alice", PasswordHash: "a"}, {Username: "bob", PasswordHash: "b"}, {Username: "disabled", PasswordHash: "c", Disabled: true},
	}}
	partner := compiled.Source{Name: "partner", Prefix: "p:", Users: []users.User{{Username: "alice", PasswordHash: "d"}}}
	for _, sources := range [][]compiled.Source{{local}, {local, partner}} {
		directory := NewDirectory(sources)
		hashesFor := func(name string) (hashes []string) {
			directory.verify = func(hash, typed string) bool {
				if typed == "wrong" && slices.Contains(directory.hashes, hash) {
					hashes = append(hashes, hash)
				}
				return false
			}
			directory.Authenticate(name, "wrong")
			return hashes
		}
		for _, name := range []string{"alice", "bob", "disabled", "nobody"} {
			if first, again := hashesFor(name), hashesFor(name); len(first) != len(sources) || !slices.Equal(first, again) {
				t.Errorf("with %d sources, %s took the hashes %q and then %q", len(sources), name, first, again)
			}
		}
	}
}

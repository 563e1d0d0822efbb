package files

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/internal/compiled"
)

func TestOpenAppliesEverythingOnceAndThenRests(t *testing.T) {
	s := startServer(t)
	s.write("web.yaml", "# a comment\n"+policyYAML("web", "web.example.com"))
	s.poll(2 * slowPolls)
	s.expect(0, "web=web")
	if len(s.objects) != 5 || s.applies != 1 {
		t.Errorf("%d objects in %d changes", len(s.objects), s.applies)
	}
}

func TestOpenRefusesABrokenConfiguration(t *testing.T) {
	for name, c := range map[string]struct {
		damage func(*server)
		want   []string
	}{
		"several mistakes": {func(s *server) {
			s.write("keys.yaml", strings.Replace(keysYAML, "keys: 3", "keys: 1", 1))
			s.write("web.yaml", policyYAML("web", "web.example.org"))
		}, []string{"keys.yaml:4: KeyStore sealgate/main: spec.keys:", "web.yaml:4: AuthPolicy shop/web: spec.hosts[0]: web.example.org is in no TrustedDomain"}},
		"no Realm":  {func(s *server) { s.remove("realm.yaml") }, []string{"has no Realm"}},
		"no users":  {func(s *server) { s.remove("users.yaml") }, []string{"there is no Secret users"}},
		"no folder": {func(s *server) { s.dir += "/nowhere" }, []string{"nowhere: cannot be read: no such file"}},
	} {
		t.Run(name, func(t *testing.T) {
			s := newServer(t)
			c.damage(s)
			got := strings.Split(fmt.Sprint(s.open()), "\n")[1:]
			if len(got) != len(c.want) || s.applies > 0 {
				t.Fatalf("applied %d changes, and listed %q", s.applies, got)
			}
			for i, want := range c.want {
				if !strings.Contains(got[i], want) {
					t.Errorf("got %q, want %q", got[i], want)
				}
			}
		})
	}
}

func TestFilesAreAddedEditedAndDeleted(t *testing.T) {
	s := startServer(t)
	s.write("apps/wiki.yml", policyYAML("wiki", "wiki.example.com"))
	s.write("web.yaml", policyYAML("web", "www.example.com"))
	s.settle()
	s.expect(0, "web=www wiki=wiki")
	s.remove("web.yaml")
	s.settle()
	s.expect(0, "wiki=wiki")
	s.remove("realm.yaml")
	s.settle()
	if s.expect(1, "wiki=wiki"); s.realm() != nil {
		t.Error("the deleted Realm is still in force")
	}
}

func TestAHalfWrittenFileIsNotUsed(t *testing.T) {
	s := startServer(t)
	first := policyYAML("wiki", "wiki.example.com")
	s.write("web.yaml", "")
	s.poll(slowPolls - 1)
	s.write("web.yaml", first)
	s.poll(settlePolls)
	s.expect(0, "web=web")
	s.write("web.yaml", first+"---\n"+policyYAML("web", "web.example.com"))
	s.settle()
	s.expect(0, "web=web wiki=wiki")

	s.write("web.yaml", "")
	s.poll(slowPolls + 1)
	s.expect(0, "")
}

func TestARestlessFileDoesNotHoldUpOthersForLong(t *testing.T) {
	s := startServer(t)
	s.remove("web.yaml")
	for i := range slowPolls + 1 {
		s.write("busy.yaml", fmt.Sprint("# ", i))
		s.poll(1)
	}
	s.expect(0, "")
}

func TestAnEditThatKeepsSizeAndTimeIsFound(t *testing.T) {
	s := startServer(t)
	s.settle()
	path := filepath.Join(s.dir, "web.yaml")
	info, err := os.Stat(path)
	s.must(err)
	s.write("web.yaml", policyYAML("web", "www.example.com"))
	s.must(os.Chtimes(path, info.ModTime(), info.ModTime()))
	s.poll(slowPolls + settlePolls)
	s.expect(0, "web=www")
}

func TestABrokenFileKeepsItsLastGoodContentWhileOthersApply(t *testing.T) {
	s := startServer(t)
	s.write("web.yaml", "spec: [")
	s.settle()
	s.write("wiki.yaml", policyYAML("wiki", "wiki.example.com"))
	s.settle()
	s.expect(1, "web=web wiki=wiki")
	s.expectLoggedOnce("web.yaml:1: not valid YAML")

	// Losing the right to a host takes effect even so.
	s.remove("domain.yaml")
	s.settle()
	s.expect(3, "web= wiki=")

	s.write("domain.yaml", domainYAML)
	s.write("web.yaml", policyYAML("web", "www.example.com"))
	s.settle()
	s.expect(0, "web=www wiki=wiki")
}

func TestAFolderThatCannotBeListedKeepsItsContent(t *testing.T) {
	s := startServer(t)
	s.must(os.Rename(s.dir, s.dir+".away"))
	s.poll(2 * slowPolls)
	s.expect(1, "web=web")
	s.must(os.Rename(s.dir+".away", s.dir))
	s.settle()
	s.expect(0, "web=web")
}

func TestAnEditThatTheCompilerRefusesKeepsTheLastGoodVersion(t *testing.T) {
	s := startServer(t)
	s.write("web.yaml", policyYAML("web", "web.example.org"))
	s.write("a.yaml", policyYAML("a", "web.example.com"))
	s.settle()
	s.expect(2, "a= web=web")
}

func TestTwoPoliciesSwapHostsInOneEdit(t *testing.T) {
	s := newServer(t)
	s.write("wiki.yaml", policyYAML("wiki", "wiki.example.com"))
	s.must(s.open())
	realm, ring := s.realm(), s.ring()
	s.write("web.yaml", policyYAML("web", "wiki.example.com"))
	s.poll(1)
	s.write("wiki.yaml", policyYAML("wiki", "web.example.com"))
	s.settle()
	s.expect(0, "web=wiki wiki=web")
	if s.applies != 2 || s.realm().Serial != realm.Serial || s.sharedKeys(ring) != len(ring) {
		t.Errorf("%d changes; serial %d became %d; %d keys kept", s.applies, realm.Serial, s.realm().Serial, s.sharedKeys(ring))
	}
}

func TestAStrayCopyDoesNotDisplaceTheOriginal(t *testing.T) {
	s := startServer(t)
	s.write("copy.yaml", policyYAML("web", "old.example.com"))
	s.settle()
	s.expect(1, "web=web")
	s.write("web.yaml", policyYAML("web", "www.example.com"))
	s.settle()
	s.expect(1, "web=www")
	s.remove("web.yaml")
	s.settle()
	s.expect(0, "web=old")
}

func TestUsersFollowTheirSecretAndTheSerialGrows(t *testing.T) {
	s := startServer(t)
	serial := s.realm().Serial
	s.now = s.now.Add(-time.Minute)
	s.write("users.yaml", strings.Replace(usersYAML, "alice", "bob", 1))
	s.settle()
	if realm := s.realm(); realm.Sources[0].Users[0].Username != "bob" || realm.Serial <= serial {
		t.Errorf("got %+v after serial %d", realm, serial)
	}
	s.remove("users.yaml")
	s.settle()
	if s.expect(1, "web=web"); len(s.realm().Sources[0].Users) != 0 {
		t.Error("users outlived their Secret")
	}
}

func TestAConfigMapUpdateIsFollowed(t *testing.T) {
	s := newServer(t)
	s.remove("web.yaml")
	s.write("..1/web.yaml", policyYAML("web", "one.example.com"))
	s.write("..2/web.yaml", policyYAML("web", "two.example.com"))
	s.must(os.Symlink("..1", filepath.Join(s.dir, "..data")))
	s.must(os.Symlink("..data/web.yaml", filepath.Join(s.dir, "web.yaml")))
	s.must(s.open())
	s.settle()
	s.expect(0, "web=one")
	s.must(os.Symlink("..2", filepath.Join(s.dir, "..next")))
	s.must(os.Rename(filepath.Join(s.dir, "..next"), filepath.Join(s.dir, "..data")))
	s.settle()
	s.expect(0, "web=two")
}

func TestRunAppliesAnEditAndEndsWithItsContext(t *testing.T) {
	s := newServer(t)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var deleted []compiled.Ref
	source, err := Open(Options{Dir: s.dir, DataDir: s.data, Namespace: "sealgate", Apply: func(change compiled.Change) {
		if deleted = change.Delete; len(deleted) > 0 {
			cancel()
		}
	}})
	s.must(err)
	s.remove("web.yaml")
	s.must(source.Run(ctx))
	if len(deleted) != 1 || deleted[0].Name != "web" {
		t.Errorf("deleted %v", deleted)
	}
}

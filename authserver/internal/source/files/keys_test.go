package files

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func withEmergency(token string) string {
	return strings.Replace(keysYAML, "name: main", "name: main, annotations: {sealgate.io/emergency-rotation: "+token+"}", 1)
}

// blockWrites puts a folder where a store's next file would go, which stops root too.
func (s *server) blockWrites(name string) (unblock func()) {
	obstacle := s.keyFile(name) + ".new"
	s.must(os.MkdirAll(filepath.Join(obstacle, "full"), 0o700))
	return func() { s.must(os.RemoveAll(obstacle)) }
}

func TestKeysRotateWhenDueAndSurviveARestart(t *testing.T) {
	s := startServer(t)
	first := s.ring()
	s.now = s.now.Add(time.Hour)
	s.poll(1)
	second := s.ring()
	if len(second) != len(first)+1 || s.sharedKeys(first) != len(first) {
		t.Fatalf("%d keys became %d, with %d kept", len(first), len(second), s.sharedKeys(first))
	}
	s.must(s.open())
	if len(s.ring()) != len(second) || s.sharedKeys(second) != len(second) {
		t.Errorf("a restart kept %d of %d keys", s.sharedKeys(second), len(second))
	}
}

func TestOnlyKeysAreStoredAndOnlyTheOwnerCanReadThem(t *testing.T) {
	s := startServer(t)
	var got []string
	s.must(filepath.Walk(s.data, func(path string, info fs.FileInfo, err error) error {
		if err == nil && path != s.data {
			got = append(got, fmt.Sprintf("%s %o", info.Name(), info.Mode().Perm()))
		}
		return err
	}))
	if want := "keys 700, main.keys 600, realm.key 600"; strings.Join(got, ", ") != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTheDataFolderMayLieInsideTheConfiguration(t *testing.T) {
	s := newServer(t)
	s.data = filepath.Join(s.dir, "data")
	s.must(s.open())
	s.settle()
	s.expect(0, "web=web")
}

func TestAnEmergencyRotationActsOncePerValue(t *testing.T) {
	s := startServer(t)
	leaked := s.ring()
	s.write("keys.yaml", withEmergency("first"))
	s.settle()
	fresh := s.ring()
	if s.sharedKeys(leaked) != 0 || len(fresh) == 0 {
		t.Fatalf("%d leaked keys remain among %d", s.sharedKeys(leaked), len(fresh))
	}

	s.write("keys.yaml", "# edited\n"+withEmergency("first"))
	s.settle()
	s.must(s.open())
	if s.sharedKeys(fresh) != len(fresh) {
		t.Fatal("a reload or a restart repeated the rotation")
	}
	s.expectLoggedOnce("emergency rotation")

	s.write("keys.yaml", withEmergency("second"))
	s.must(s.open())
	if s.sharedKeys(fresh) != 0 {
		t.Error("a value set while the server was down was not acted on")
	}
}

func TestAKeyStoreThatVanishesComesBackWithItsKeys(t *testing.T) {
	s := startServer(t)
	ring := s.ring()
	s.remove("keys.yaml")
	s.settle()
	if s.ring() != nil || s.problems == 0 {
		t.Fatalf("a deleted KeyStore left %d keys and %d problems", len(s.ring()), s.problems)
	}
	s.write("moved.yaml", keysYAML)
	s.settle()
	if s.expect(0, "web=web"); s.sharedKeys(ring) != len(ring) {
		t.Errorf("%d of %d keys came back", s.sharedKeys(ring), len(ring))
	}
}

func TestKeysThatCannotBeWrittenWaitForARetryWhileEditsApply(t *testing.T) {
	s := startServer(t)
	ring := s.ring()
	unblock := s.blockWrites("main")
	s.now = s.now.Add(time.Hour)
	s.write("web.yaml", policyYAML("web", "www.example.com"))
	s.poll(slowPolls)
	if s.expect(1, "web=www"); len(s.ring()) != len(ring) {
		t.Fatal("keys were applied though they were not stored")
	}
	s.expectLoggedOnce("main.keys: cannot be written")

	unblock()
	s.poll(int(retryDelay / pollInterval))
	if s.expect(0, "web=www"); len(s.ring()) != len(ring)+1 {
		t.Error("the write was not retried")
	}
}

func TestTheRealmMovesToANewKeyStoreOnlyOnceItIsStored(t *testing.T) {
	s := startServer(t)
	unblock := s.blockWrites("other")
	s.write("other.yaml", strings.ReplaceAll(keysYAML, "main", "other"))
	s.write("realm.yaml", strings.Replace(realmYAML, "private: main", "private: other", 1))
	s.settle()
	before := s.realm().Spec.KeyStores.Private
	unblock()
	s.poll(int(retryDelay / pollInterval))
	if after := s.realm().Spec.KeyStores.Private; before != "main" || after != "other" {
		t.Errorf("the Realm used %s and then %s", before, after)
	}
}

func TestOpenRefusesADataFolderThatItCannotWrite(t *testing.T) {
	s := newServer(t)
	s.blockWrites("main")
	if err := s.open(); !strings.Contains(fmt.Sprint(err), "main.keys: cannot be written") || s.applies > 0 {
		t.Errorf("got %v after %d changes", err, s.applies)
	}
}

func (s *server) storeKeyFile(text []byte) {
	s.must(os.MkdirAll(filepath.Dir(s.keyFile("main")), 0o700))
	s.must(os.WriteFile(s.keyFile("main"), text, 0o600))
}

func TestAVersion1KeyFileIsRead(t *testing.T) {
	s := newServer(t)
	fixture, err := os.ReadFile("testdata/v1.keys")
	s.must(err)
	s.storeKeyFile(fixture)
	s.must(s.open())
	if key := s.ring().Current(s.now); key.ID.String() != "0000000000000001" || string(key.Secret) != strings.Repeat("1", 32) {
		t.Errorf("the current key is %s", key.ID)
	}
}

func TestADamagedKeyFileRefusesTheStartAndIsLeftAlone(t *testing.T) {
	fixture, err := os.ReadFile("testdata/v1.keys")
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		text []byte
		want string
	}{
		"empty":     {nil, "is damaged: restore it"},
		"cut short": {fixture[:len(fixture)/2], "is damaged: restore it"},
		"altered":   {bytes.Replace(fixture, []byte("MTEx"), []byte("MTEy"), 1), "is damaged: restore it"},
		"newer":     {bytes.Replace(fixture, []byte(`"version": 1`), []byte(`"version": 2`), 1), "a newer Sealgate wrote it"},
	} {
		s := newServer(t)
		s.storeKeyFile(c.text)
		got := fmt.Sprint(s.open())
		after, _ := os.ReadFile(s.keyFile("main"))
		if !strings.Contains(got, c.want) || !strings.Contains(got, s.keyFile("main")) || !bytes.Equal(after, c.text) || s.applies > 0 {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestOneServerAtATimeHasTheKeys(t *testing.T) {
	first, second := startServer(t), newServer(t)
	second.data = first.data
	if err := second.open(); err == nil || !strings.Contains(err.Error(), "another server is using the keys") || second.applies > 0 {
		t.Fatalf("the second server applied %d changes: %v", second.applies, err)
	}
	first.source.Close()
	second.must(second.open())
}

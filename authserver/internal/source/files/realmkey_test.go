package files

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/internal/compiled"
)

func (s *server) realmKeyPath() string { return filepath.Join(s.data, "keys", "realm.key") }

func (s *server) realmKey() *compiled.RealmKey {
	s.t.Helper()
	key, ok := s.objects[compiled.RealmKeyRef()].(*compiled.RealmKey)
	if !ok {
		s.t.Fatal("no realm key is in force")
	}
	return key
}

func (s *server) realmKeyFixture() []byte {
	fixture, err := os.ReadFile("testdata/v1.realm.key")
	s.must(err)
	return fixture
}

func (s *server) storeRealmKey(text []byte) {
	s.must(os.MkdirAll(filepath.Dir(s.realmKeyPath()), 0o700))
	s.must(os.WriteFile(s.realmKeyPath(), text, 0o600))
}

func TestTheRealmKeyOutlastsEverything(t *testing.T) {
	s := startServer(t)
	key := s.realmKey()
	if other := startServer(t).realmKey(); bytes.Equal(key.Secret, other.Secret) || key.ID == other.ID {
		t.Fatal("two servers made the same key")
	}
	for name, happen := range map[string]func(){
		"the Realm's removal":   func() { s.remove("realm.yaml") },
		"an emergency rotation": func() { s.write("keys.yaml", withEmergency("leak")) },
		"deletion":              func() { s.must(os.Remove(s.realmKeyPath())) },
		"damage":                func() { s.storeRealmKey(nil) },
		"another key":           func() { s.storeRealmKey(s.realmKeyFixture()) },
	} {
		happen()
		s.now = s.now.Add(realmKeyInterval)
		s.settle()
		running := s.realmKey()
		s.write("realm.yaml", realmYAML)
		if s.must(s.open()); !compiled.Equal(running, key) || !compiled.Equal(s.realmKey(), key) {
			t.Fatalf("the key did not outlast %s", name)
		}
	}
}

func TestAVersion1RealmKeyIsRead(t *testing.T) {
	s := newServer(t)
	s.storeRealmKey(s.realmKeyFixture())
	if s.must(s.open()); !bytes.Equal(s.realmKey().Secret, bytes.Repeat([]byte{3}, 32)) {
		t.Errorf("the key is %s", s.realmKey().ID)
	}
}

func TestADamagedRealmKeyRefusesTheStartAndIsLeftAlone(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{"AwMD", "AwME", "is damaged: restore it"},
		{"{", "", "is damaged: restore it"},
		{`"version": 1`, `"version": 2`, "a newer Sealgate wrote it"},
	} {
		s := newServer(t)
		text := bytes.Replace(s.realmKeyFixture(), []byte(c.from), []byte(c.to), 1)
		s.storeRealmKey(text)
		got := fmt.Sprint(s.open())
		after, _ := os.ReadFile(s.realmKeyPath())
		if !strings.Contains(got, c.want) || !strings.Contains(got, s.realmKeyPath()) || !bytes.Equal(after, text) || s.applies > 0 {
			t.Errorf("%v: got %q", c, got)
		}
	}
}

func TestADevicePolicyIsReadWithItsDefaults(t *testing.T) {
	s := newServer(t)
	s.write("realm.yaml", realmYAML+"  devicePolicy: strict\n")
	if got := fmt.Sprint(s.open()); !strings.Contains(got, "realm.yaml:8: Realm sealgate/default: spec.devicePolicy: there is no DevicePolicy strict") {
		t.Errorf("got %s", got)
	}
	s.write("devices.yaml", head+"DevicePolicy\nmetadata: {name: strict}\nspec: {recognition: {}}\n")
	s.must(s.open())
	policy := s.objects[compiled.Ref{Kind: compiled.KindDevicePolicy, Name: "strict"}].(*compiled.DevicePolicy)
	if policy.Recognition.Mode != "Enforce" || policy.Recognition.MaxDevices != 5 || policy.AutoSignIn.MaxAge.Hours() != 720 {
		t.Errorf("got %+v and %+v", policy.Recognition, policy.AutoSignIn)
	}
}

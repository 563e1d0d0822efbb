package files

import (
	"bytes"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/keyring"
)

const (
	head     = "apiVersion: sealgate.io/v1alpha1\nkind: "
	keysYAML = head + "KeyStore\nmetadata: {name: main}\nspec: {rotationInterval: 1h, keys: 3}\n"

	domainYAML = head + "TrustedDomain\nmetadata: {name: example}\nspec: {domain: example.com, allowedNamespaces: [shop]}\n"

	realmYAML = head + `Realm
metadata: {name: default}
spec:
  portalURL: https://login.example.com
  keyStores: {private: main, public: main}
  identitySources: [{name: local, users: {secretRef: {name: users, key: users.yaml}}}]
`
	usersYAML = `apiVersion: v1
kind: Secret
metadata: {name: users}
stringData:
  users.yaml: |
    - username: alice
      passwordHash: $argon2id$v=19$m=8,t=1,p=1$c2FsdHNhbHQ$c3Vtc3Vtc3Vtc3Vtc3Vtc3Vt
`
)

func policyYAML(name, host string) string {
	return fmt.Sprintf(head+"AuthPolicy\nmetadata: {name: %s, namespace: shop}\nspec: {hosts: [%s], rules: [{allow: {authenticated: true}}]}\n", name, host)
}

// server is a Source with a clock that the test turns, and what it has applied.
type server struct {
	t         *testing.T
	dir, data string
	now       time.Time
	source    *Source
	log       bytes.Buffer

	objects           map[compiled.Ref]compiled.Object
	applies, problems int
}

func newServer(t *testing.T) *server {
	s := &server{t: t, dir: t.TempDir(), data: t.TempDir(), now: time.Date(2026, 1, 2, 3, 0, 0, 0, time.UTC)}
	s.write("keys.yaml", keysYAML)
	s.write("realm.yaml", realmYAML)
	s.write("users.yaml", usersYAML)
	s.write("domain.yaml", domainYAML)
	s.write("web.yaml", policyYAML("web", "web.example.com"))
	return s
}

func startServer(t *testing.T) *server {
	t.Helper()
	s := newServer(t)
	s.must(s.open())
	return s
}

func (s *server) open() (err error) {
	if s.source != nil {
		s.source.Close()
	}
	s.objects = map[compiled.Ref]compiled.Object{}
	s.source, err = open(Options{
		Dir: s.dir, DataDir: s.data, Namespace: "sealgate",
		Logger: slog.New(slog.NewTextHandler(&s.log, nil)),
		Apply:  s.apply,
		Report: func(problems int) { s.problems = problems },
	}, s.now)
	return err
}

func (s *server) apply(change compiled.Change) {
	s.applies++
	for _, object := range change.Put {
		s.objects[object.Ref()] = object
		if store, ok := object.(*compiled.KeyStore); ok {
			text, _ := os.ReadFile(s.keyFile(store.Name))
			if onDisk, err := decodeKeys(store.Name, text); err != nil || !compiled.Equal(onDisk, store) {
				s.t.Errorf("keys of %s were applied before they were stored (%v)", store.Name, err)
			}
		}
	}
	for _, ref := range change.Delete {
		delete(s.objects, ref)
	}
}

func (s *server) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *server) write(name, text string) {
	s.t.Helper()
	path := filepath.Join(s.dir, name)
	s.must(os.MkdirAll(filepath.Dir(path), 0o700))
	s.must(os.WriteFile(path, []byte(text), 0o600))
}

func (s *server) remove(name string) {
	s.t.Helper()
	s.must(os.Remove(filepath.Join(s.dir, name)))
}

func (s *server) poll(times int) {
	for range times {
		s.now = s.now.Add(pollInterval)
		s.source.step(s.now)
	}
}

func (s *server) settle() { s.poll(1 + settlePolls) }

func (s *server) keyFile(name string) string { return filepath.Join(s.data, "keys", name+".keys") }

func (s *server) realm() *compiled.Realm {
	realm, _ := s.objects[compiled.RealmRef()].(*compiled.Realm)
	return realm
}

func (s *server) ring() keyring.Ring {
	if store, ok := s.objects[compiled.Ref{Kind: compiled.KindKeyStore, Name: "main"}].(*compiled.KeyStore); ok {
		return store.Ring
	}
	return nil
}

// sharedKeys counts the keys of old that are still in force.
func (s *server) sharedKeys(old keyring.Ring) (shared int) {
	for _, key := range old {
		if slices.ContainsFunc(s.ring(), func(k keyring.Key) bool { return k.ID == key.ID && bytes.Equal(k.Secret, key.Secret) }) {
			shared++
		}
	}
	return shared
}

// expect checks the number of problems, and who holds which host, as "policy=host ...".
func (s *server) expect(problems int, holders string) {
	s.t.Helper()
	var held []string
	for ref, object := range s.objects {
		if policy, ok := object.(*compiled.AuthPolicy); ok {
			held = append(held, ref.Name+"="+strings.ReplaceAll(strings.Join(policy.Hosts, ","), ".example.com", ""))
		}
	}
	slices.Sort(held)
	if got := strings.Join(held, " "); got != holders || s.problems != problems {
		s.t.Fatalf("got %q with %d problems, want %q with %d; log:\n%s", got, s.problems, holders, problems, &s.log)
	}
}

func (s *server) expectLoggedOnce(text string) {
	s.t.Helper()
	if n := strings.Count(s.log.String(), text); n != 1 {
		s.t.Errorf("%q was logged %d times:\n%s", text, n, &s.log)
	}
}

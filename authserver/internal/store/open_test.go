package store_test

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"net"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/store/storetest"
)

// restore makes a database from a dump in testdata, and more SQL.
func restore(t *testing.T, dump, more string) (url string) {
	t.Helper()
	script, err := os.ReadFile(filepath.Join("testdata", dump))
	check(t, err)
	path := filepath.Join(t.TempDir(), "old.db")
	db, err := sql.Open("sqlite", path)
	check(t, err)
	defer db.Close()
	_, err = db.ExecContext(t.Context(), string(script)+more)
	check(t, err)
	return "sqlite:" + path
}

func TestSchema1OpensWhole(t *testing.T) {
	s, err := store.Open(t.Context(), restore(t, "schema1.sql", ""))
	check(t, err)
	defer s.Close()
	if got, err := s.SignInByToken(t.Context(), "token"); err != nil || !reflect.DeepEqual(got, sample(1)) {
		t.Errorf("the sign-in: %+v, %v", got, err)
	}
	if got, err := s.TakeTicket(t.Context(), "ticket"); err != nil || got != (store.Ticket{SignIn: identity.SignInID{1}, Binding: "binding", ExpiresAt: start}) {
		t.Errorf("the ticket: %+v, %v", got, err)
	}
	if got, err := s.Attempt(t.Context(), start, store.Counter{Digest: "counter", Limit: 5, Window: time.Hour}); err != nil || !got.Equal(at(time.Minute)) {
		t.Errorf("the throttle: %v, %v", got, err)
	}
	check(t, s.Revoke(t.Context(), identity.SignInID{3}, start))
	if got, err := s.Revocations(t.Context(), 0); err != nil || !reflect.DeepEqual(got, []revocation.Entry{
		{Position: 41, SignIn: identity.SignInID{2}, MinRevision: revocation.Forever, KeepUntil: start},
		{Position: 42, SignIn: identity.SignInID{3}, MinRevision: revocation.Forever, KeepUntil: start},
	}) {
		t.Errorf("the revocations: %+v, %v", got, err)
	}
}

func TestWhatCannotBeOpenedSaysWhy(t *testing.T) {
	text := filepath.Join(t.TempDir(), "notes.txt")
	check(t, os.WriteFile(text, []byte(strings.Repeat("not a database\n", 20)), 0o600))
	for url, want := range map[string]string{
		"mysql://root:hunter2@db/sealgate":                         "must be sqlite:PATH",
		"sqlite:":                                                  "must be sqlite:PATH",
		"postgres:hunter2":                                         "must be sqlite:PATH",
		"postgres://u:hunter2@127.0.0.1:port/db":                   "not valid",
		"postgres://u:hunter2%zz@127.0.0.1/db":                     "not valid",
		"postgres://127.0.0.1/db?password=hunter2&sslmode=perhaps": "not valid",
		"postgres://u:1/hunter2@127.0.0.1/db":                      "ambiguous",
		"postgres://u:x@hunter2@127.0.0.1/db":                      "ambiguous",
		"postgres://u:hunter2@127.0.0.1/db?sslmode=verify-full&sslrootcert=" + text + ".pem": "notes.txt.pem",
		"sqlite:" + text:            "not a database",
		"sqlite:" + text + "/below": "not a directory",
	} {
		if _, err := store.Open(t.Context(), url); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") || errors.Is(err, store.ErrUnreachable) {
			t.Errorf("%s: got %v, want %q", url, err, want)
		}
	}
}

func TestAServerThatHangsUpIsUnreachable(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	defer listener.Close()
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			_ = conn.Close()
		}
	}()
	s, err := store.New("postgresql://u:hunter2@" + listener.Addr().String() + "/db\n")
	check(t, err)
	defer s.Close()
	if err := s.Migrate(t.Context()); !errors.Is(err, store.ErrUnreachable) || strings.Contains(err.Error(), "hunter2") {
		t.Errorf("got %v", err)
	}
}

func TestANewerSchemaIsRefused(t *testing.T) {
	url := storetest.URL(t)
	if _, err := store.OpenExisting(t.Context(), url); !errors.Is(err, store.ErrNoDatabase) {
		t.Errorf("before any server: %v", err)
	}
	storetest.Open(t, url)
	execute(t, storetest.SQL(t, url), `INSERT INTO schema_versions (version_id, is_applied) VALUES (999, TRUE)`)
	for _, open := range []func(context.Context, string) (*store.Store, error){store.Open, store.OpenExisting} {
		if _, err := open(t.Context(), url); err == nil || !strings.Contains(err.Error(), "schema is version 999") || errors.Is(err, store.ErrUnreachable) {
			t.Errorf("got %v", err)
		}
	}
}

func TestFilesArePrivateWhereverTheyAre(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new folder?#%")
	s, err := store.Open(t.Context(), "sqlite:"+filepath.Join(dir, "sealgate.db"))
	check(t, err)
	defer s.Close()
	add(t, s, 1)
	files, err := os.ReadDir(dir)
	if err != nil || len(files) != 3 {
		t.Fatalf("want the database, its log and the log's index: %v, %v", files, err)
	}
	for _, file := range files {
		if info, _ := file.Info(); info.Mode().Perm() != 0o600 {
			t.Errorf("%s has mode %v", file.Name(), info.Mode())
		}
	}
}

func TestOpenExistingCreatesAndUpgradesNothing(t *testing.T) {
	dir := t.TempDir()
	empty, foreign := filepath.Join(dir, "empty.db"), filepath.Join(dir, "foreign.db")
	check(t, os.WriteFile(empty, nil, 0o600))
	db, err := sql.Open("sqlite", foreign)
	check(t, err)
	_, err = db.ExecContext(t.Context(), "CREATE TABLE notes (text)")
	check(t, errors.Join(err, db.Close()))

	for url, want := range map[string]string{
		"sqlite:" + filepath.Join(dir, "missing.db"):            "no Sealgate database",
		"sqlite:" + filepath.Join(dir, "folder", "sealgate.db"): "no Sealgate database",
		"sqlite:" + dir:               "no Sealgate database",
		"sqlite:" + empty:             "no Sealgate database",
		"sqlite:" + foreign:           "no Sealgate database",
		restore(t, "schema1.sql", ""): "schema is version 1,",
		restore(t, "schema1.sql", "INSERT INTO schema_versions (version_id, is_applied) VALUES (999, 1);"): "schema is version 999",
	} {
		path := strings.TrimPrefix(url, "sqlite:")
		before, _ := os.ReadFile(path)
		if _, err := store.OpenExisting(t.Context(), url); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", url, err, want)
		}
		if after, _ := os.ReadFile(path); !bytes.Equal(before, after) {
			t.Errorf("%s was changed", url)
		}
	}
	if files, err := os.ReadDir(dir); err != nil || len(files) != 2 {
		t.Errorf("want only the two files that were there: %v, %v", files, err)
	}
}

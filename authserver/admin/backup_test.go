package admin

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/store/storetest"
)

func TestAMoveFromSQLiteKeepsEverything(t *testing.T) {
	now, from, to := func() time.Time { return start }, "sqlite:"+filepath.Join(t.TempDir(), "old.db"), Target{DatabaseURL: storetest.URL(t)}
	old := world{&Admin{store: storetest.Open(t, from), now: now}, t}
	alice := old.addUser("local", "", "alice")
	old.addSignIn(alice, old.addDevice(alice, "laptop"))
	old.addUser("local", "", "Bob")
	must(old.Lock(t.Context(), Who{Name: "bob"}))
	describe := func(w world) string {
		return printed(JSON, must(w.Users(t.Context(), Who{}))) + printed(JSON, must(w.SignIns(t.Context(), Who{}))) + printed(JSON, must(w.Devices(t.Context(), Who{})))
	}
	want := describe(old)

	if got := printed(Table, must(to.Move(t.Context(), from))); !strings.Contains(got, "Users: 2. Sign-ins: 1.") {
		t.Errorf("got %s", got)
	}
	for _, again := range []Target{to, {DatabaseURL: from}} {
		if _, err := again.Move(t.Context(), from); err == nil || !strings.Contains(err.Error(), "is not empty") {
			t.Errorf("moving into a database in use: %v", err)
		}
	}
	for _, w := range []world{old, {&Admin{store: storetest.Open(t, to.DatabaseURL), now: now}, t}} {
		if got := describe(w); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		w.wantAudit("Bob account-locked")
	}
}

func TestABackupFileIsPrivateAndWholeOrAbsent(t *testing.T) {
	w, dir := newWorld(t), t.TempDir()
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := w.BackupToFile(interrupted, filepath.Join(dir, "interrupted")); err == nil {
		t.Error("an interrupted backup succeeded")
	}
	must(w.BackupToFile(t.Context(), filepath.Join(dir, "whole")))
	if files := must(os.ReadDir(dir)); len(files) != 1 || files[0].Name() != "whole" || must(files[0].Info()).Mode().Perm() != 0o600 {
		t.Errorf("want one private file: %v", files)
	}
}

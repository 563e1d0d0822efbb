package store_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/backup"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/store/storetest"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

func backUp(t *testing.T, s *store.Store) string {
	t.Helper()
	var out strings.Builder
	_, err := s.Backup(t.Context(), &out, start)
	check(t, err)
	return out.String()
}

func restoreInto(t *testing.T, s *store.Store, text string, fate store.SignInFate) error {
	from, err := backup.NewReader(strings.NewReader(text))
	if err == nil {
		_, err = s.Restore(t.Context(), from, fate)
	}
	return err
}

// fixture is a backup of what fill made at schema 4. Every later version must restore it.
func fixture(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", "backup1.jsonl"))
	check(t, err)
	return string(text)
}

// minRevisions is what a feed holds for sign-ins 1 to 3, up to 2.
func minRevisions(t *testing.T, feed *revocation.Feed) (got [3]uint32) {
	t.Helper()
	check(t, feed.CatchUp(t.Context(), start))
	for i := range got {
		for got[i] < 2 && feed.Covers(identity.SignInID{byte(i + 1)}, got[i]) {
			got[i]++
		}
	}
	return got
}

func TestABackupComesBackWhole(t *testing.T) {
	ctx, key := t.Context(), sample(1).Key()
	for name, text := range map[string]string{"a new backup": backUp(t, fill(t, storetest.New(t))), "the fixture": fixture(t)} {
		s := storetest.New(t)
		check(t, restoreInto(t, s, text, store.KeepSignIns))
		expect := func(what string, ok bool, err error) {
			if err != nil || !ok {
				t.Fatalf("%s lost %s: %v", name, what, err)
			}
		}
		signIn, err := s.SignInByToken(ctx, token.DigestOf("1"))
		expect("a sign-in", reflect.DeepEqual(signIn, sample(1)), err)
		signIn, err = s.SignIn(ctx, identity.SignInID{2})
		expect("a sign-out", err == nil && signIn.Revoked, err)
		expect("revocations", minRevisions(t, revocation.NewFeed(s.Revocations)) == [3]uint32{0, 2, 1}, nil)
		ticket, err := s.TakeTicket(ctx, "ticket")
		expect("a ticket", ticket == sampleTicket, err)
		retryAt, err := s.Throttled(ctx, start, sampleCounter)
		expect("a throttle", retryAt.Equal(at(time.Minute)), err)
		p, err := s.Profile(ctx, key)
		expect("a device", err == nil && len(p.Devices) == 1 && p.Devices[0].Trusted && p.Devices[0].Armed != nil, err)
		machine, err := s.Machines().Get(ctx, "machine", start)
		expect("a machine", err == nil && len(machine.TagKey) == 32, err)
		attempt, err := store.Attempts[note](s).Get(ctx, "attempt", start)
		expect("an attempt", err == nil && attempt.Text == "a\x00\n<ö>", err)
		owners, err := store.Grants[note](s).DeleteSession(ctx, key.Source, "", "session")
		expect("a grant", len(owners) == 1, err)
		holder, err := s.ClaimName(ctx, "alice", identity.Key{Source: "other"}, func(identity.Key) bool { return false })
		expect("a name", holder == key, err)
		var logged audit.Event
		err = s.DrainAudit(ctx, func(entry audit.Entry) { logged = entry.Event })
		expect("an audit entry", logged == audit.AccountLocked, err)
	}
}

func TestARestoreEndsSignInsEvenOnARunningReplica(t *testing.T) {
	ctx, s := t.Context(), storetest.New(t)
	// The replica has read further than the backup's feed goes.
	feed := revocation.NewFeed(s.Revocations)
	for i := range byte(5) {
		check(t, s.Revoke(ctx, identity.SignInID{9, i}, start))
	}
	check(t, errors.Join(feed.CatchUp(ctx, start), s.Prune(ctx, at(time.Hour)), restoreInto(t, s, fixture(t), store.EndSignIns)))

	if got := minRevisions(t, feed); got != [3]uint32{2, 2, 2} {
		t.Errorf("the feed refuses revisions below %v", got)
	}
	check(t, errors.Join(s.Revoke(ctx, identity.SignInID{4}, start), feed.CatchUp(ctx, start)))
	if !feed.Covers(identity.SignInID{4}, 0) {
		t.Error("the feed missed the next revocation")
	}
	check(t, s.EachOpenSignIn(ctx, start, func(open *store.SignIn) error { return fmt.Errorf("the sign-in %s is open", open.ID) }))
	if p, err := s.Profile(ctx, sample(1).Key()); err != nil || len(p.Devices) != 1 || !p.Devices[0].Trusted || p.Devices[0].Armed != nil {
		t.Errorf("want a device that is trusted, and not armed: %+v, %v", p, err)
	}
	if counts := countRows(t, s); counts["tickets"]+counts["attempts"] > 0 {
		t.Errorf("what is single-use came back: %v", counts)
	}
}

// written is a backup with a true checksum and one row.
func written(t *testing.T, schema int64, table string, columns []string, row ...any) string {
	var out strings.Builder
	w, err := backup.NewWriter(&out, backup.Header{Schema: schema})
	check(t, errors.Join(err, w.Table(backup.Table{Name: table, Columns: columns}), w.Row(row), w.Finish()))
	return out.String()
}

func TestABadBackupChangesNothing(t *testing.T) {
	s, good := storetest.New(t), fixture(t)
	empty := backUp(t, s)
	for _, c := range []struct{ text, want string }{
		{"", "not a backup"},
		{"SQLite format 3\x00\n", "not a backup"},
		{good[:len(good)/2], "cut short"},
		{good[:strings.Index(good, `{"sha256"`)], "cut short"},
		{good + good, "more after its end"},
		{strings.Replace(good, "laptop", "tablet", 1), "checksum"},
		{strings.Replace(good, `"table":"tickets"`, `"table":"pickets"`, 1), "checksum"},
		{strings.Replace(good, `"parcel"]`, `"parcel"`, 1), "damaged"},
		{strings.Replace(good, `"version":1`, `"version":2`, 1), "format is version 2"},
		{written(t, 999, "names", []string{"name"}, "alice"), "schema is version 999"},
		{written(t, 4, "schema_versions", []string{"version_id"}, 9), "unknown table"},
		{written(t, 4, "names", []string{"name) --"}, "alice"), "unknown column"},
		{written(t, 4, "names", []string{"name"}, "alice"), "row 1 of names"},
		{written(t, 4, "names", []string{"name"}, "alice", "more"), "damaged"},
	} {
		if err := restoreInto(t, s, c.text, store.EndSignIns); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
		if backUp(t, s) != empty {
			t.Fatalf("a backup refused with %q left rows", c.want)
		}
	}

	// Schema 1 had no parcel.
	check(t, restoreInto(t, s, written(t, 1, "tickets", []string{"digest", "sign_in_id", "binding", "expires_at"}, "old", identity.SignInID{1}.String(), "", 1), store.KeepSignIns))
	used := backUp(t, s)
	if err := restoreInto(t, s, good, store.KeepSignIns); !errors.Is(err, store.ErrNotEmpty) || backUp(t, s) != used {
		t.Errorf("restoring over a row: %v", err)
	}
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func TestABackupIsOfOneMoment(t *testing.T) {
	replicas := twoReplicas(t)
	signIn := add(t, replicas[0], 1)
	// This is too long to be buffered, so the backup writes before it reaches the sign-ins.
	check(t, store.Attempts[note](replicas[0]).Add(t.Context(), "long", &note{Text: strings.Repeat("x", 1<<16)}))
	want := backUp(t, replicas[0])
	var got bytes.Buffer
	_, err := replicas[0].Backup(t.Context(), writerFunc(func(p []byte) (int, error) {
		check(t, replicas[1].Revoke(t.Context(), signIn.ID, signIn.ExpiresAt))
		return got.Write(p)
	}), start)
	if err != nil || got.String() != want {
		t.Errorf("a sign-out during the backup shows in it: %v", err)
	}
}

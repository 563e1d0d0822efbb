package store_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/store/storetest"
)

// firstDump is the oldest schema whose dump the portal's tests recorded. They
// also show that its cookies, codes and tickets still work.
const firstDump = 4

func readDump(t *testing.T, schema int64) string {
	t.Helper()
	dump, err := os.ReadFile(fmt.Sprintf("testdata/schema%d.sql", schema))
	if err != nil {
		t.Fatalf("%v\nrecord it with: go test ./authserver/internal/portal -run TestWhatWasStoredStillWorks -record", err)
	}
	return string(dump)
}

func TestTheCurrentSchemaHasAFullDump(t *testing.T) {
	schema, empty := storetest.Dump(t, storetest.New(t))
	dump := readDump(t, schema)
	// The first statement declares the migration library's own table.
	_, tables, _ := strings.Cut(empty, ";\n")
	if tables, _, _ = strings.Cut(tables, "INSERT"); !strings.Contains(dump, tables) {
		t.Errorf("the migrations no longer make the tables in the dump of schema %d: leave them as they were, and add one", schema)
	}
	s := storetest.Open(t, storetest.Load(t, dump))
	for table, rows := range countRows(t, s) {
		if rows == 0 {
			t.Errorf("the dump of schema %d has no row in %s", schema, table)
		}
	}
	lines := func(text string) []string { return slices.Sorted(strings.Lines(text)) }
	if _, again := storetest.Dump(t, s); !slices.Equal(lines(again), lines(dump)) {
		t.Errorf("it is read back as:\n%s", again)
	}
}

func TestEveryDumpOpens(t *testing.T) {
	ctx, recordedAt := t.Context(), time.Date(2030, 1, 1, 9, 0, 0, 0, time.UTC)
	current, _ := storetest.Dump(t, storetest.New(t))
	for schema := int64(firstDump); schema <= current; schema++ {
		s := storetest.Open(t, storetest.Load(t, readDump(t, schema)))
		expect := func(what string, ok bool, err error) {
			if err != nil || !ok {
				t.Fatalf("schema %d lost %s: %v", schema, what, err)
			}
		}
		p, err := s.Profile(ctx, identity.Key{Source: "local", Subject: "alice"})
		expect("a profile", err == nil && p.Factors.TOTP != nil && len(p.Devices) == 1 && p.Devices[0].Armed != nil, err)
		machine, err := s.Machines().Get(ctx, p.Devices[0].Machine, recordedAt)
		expect("a machine", err == nil && slices.Contains(machine.Users, p.Key), err)
		open, err := s.OpenSignInsOf(ctx, p.Key, recordedAt)
		expect("a sign-in", len(open) == 1 && open[0].Email == "alice@example.com" && open[0].Private &&
			open[0].KnownDevice == p.Devices[0].ID && open[0].CreatedAt.Equal(recordedAt), err)

		holder, err := s.ClaimName(ctx, "dana", p.Key, func(identity.Key) bool { return false })
		expect("a name", holder == identity.Key{Source: "corp", Subject: "1"}, err)
		owners, err := store.Grants[note](s).DeleteSession(ctx, "corp", "", "session")
		expect("a grant", slices.Contains(owners, holder), err)
		var logged audit.Event
		err = s.DrainAudit(ctx, func(entry audit.Entry) { logged = entry.Event })
		expect("an audit entry", logged == audit.AccountUnlocked, err)

		check(t, s.Revoke(ctx, open[0].ID, open[0].ExpiresAt))
		ended, err := s.Revocations(ctx, 0)
		expect("the order of revocations", len(ended) == 2 && ended[1].SignIn == open[0].ID, err)
		signedOut, err := s.SignIn(ctx, ended[0].SignIn)
		expect("a sign-out", err == nil && signedOut.Revoked && signedOut.Name == "bob", err)
	}
}

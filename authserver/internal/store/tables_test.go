package store_test

import (
	"errors"
	"io"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/device"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/profile"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/store/storetest"
)

var (
	sampleTicket  = store.Ticket{SignIn: identity.SignInID{1}, Binding: "binding", ExpiresAt: at(time.Minute), Parcel: "parcel"}
	sampleCounter = store.Counter{Digest: "counter", Limit: 1, Window: time.Minute}
)

// fill puts a row in every table. Sign-in 1 is live, 2 is revoked, and 3 is revised.
func fill(t *testing.T, s *store.Store) *store.Store {
	t.Helper()
	ctx, key, text := t.Context(), add(t, s, 1).Key(), &note{"a\x00\n<ö>", at(time.Hour)}
	revoked, revised := add(t, s, 2), add(t, s, 3)
	machine, _ := device.NewMachine(start)
	_, attemptErr := s.Attempt(ctx, start, sampleCounter)
	_, nameErr := s.ClaimName(ctx, "alice", key, nil)
	check(t, errors.Join(attemptErr, nameErr,
		s.Revoke(ctx, revoked.ID, revoked.ExpiresAt),
		s.Revise(ctx, revised, revised.Account, 8),
		s.AddTicket(ctx, "ticket", sampleTicket),
		s.Machines().Add(ctx, "machine", machine),
		store.Attempts[note](s).Add(ctx, "attempt", text),
		store.Grants[note](s).Add(ctx, "grant", key, "session", text),
		s.QueueAudit(ctx, []audit.Entry{{Event: audit.AccountLocked}}, start),
		s.ChangeAccount(ctx, key, func(tx *store.AccountTx) error {
			tx.Profile.AddDevice(&profile.Device{Machine: "machine", Name: "laptop", Trusted: true, Armed: &profile.Arming{At: start}}, 5, start)
			return nil
		})))
	return s
}

func countRows(t *testing.T, s *store.Store) store.Counts {
	t.Helper()
	counts, err := s.Backup(t.Context(), io.Discard, start)
	check(t, err)
	return counts
}

// This asks the database for its tables, so a migration cannot add one that is forgotten.
func TestEveryTableIsBackedUpAndEveryOneThatExpiresIsPruned(t *testing.T) {
	url := storetest.URL(t)
	s, db := fill(t, storetest.Open(t, url)), storetest.SQL(t, url)
	query := `SELECT table_name, bool_or(column_name = 'expires_at') FROM information_schema.columns WHERE table_schema = current_schema() GROUP BY 1`
	if strings.HasPrefix(url, "sqlite:") {
		query = `SELECT t.name, max(c.name = 'expires_at') FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.name NOT LIKE 'sqlite%' GROUP BY 1`
	}
	rows, err := db.QueryContext(t.Context(), query)
	check(t, err)
	defer rows.Close()
	expires := map[string]bool{}
	for rows.Next() {
		var table string
		var expiring bool
		check(t, rows.Scan(&table, &expiring))
		expires[table] = expiring
	}
	check(t, rows.Err())
	delete(expires, "schema_versions")

	// More than one batch.
	execute(t, db, `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1500) INSERT INTO throttles SELECT CAST(i AS TEXT), 1, 1 FROM n`)
	before := countRows(t, s)
	if got, want := slices.Sorted(maps.Keys(before)), slices.Sorted(maps.Keys(expires)); !reflect.DeepEqual(got, want) {
		t.Errorf("a backup has %v, and the database %v", got, want)
	}
	check(t, s.Prune(t.Context(), at(24*time.Hour)))
	for table, left := range countRows(t, s) {
		if before[table] == 0 || (left == 0) != expires[table] {
			t.Errorf("%s had %d rows, and has %d after pruning", table, before[table], left)
		}
	}
}

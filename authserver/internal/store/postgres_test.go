//go:build postgres

// test/database runs these, on the PostgreSQL that it starts.

package store_test

import (
	"database/sql"
	"errors"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/store/storetest"
)

// hold runs a statement in a transaction that stays open.
func hold(t *testing.T, db *sql.DB, statement string) *sql.Tx {
	t.Helper()
	tx, err := db.BeginTx(t.Context(), nil)
	check(t, err)
	_, err = tx.ExecContext(t.Context(), statement)
	check(t, err)
	return tx
}

// awaitWaiters returns once that many connections are waiting for a lock.
func awaitWaiters(t *testing.T, db *sql.DB, want int) {
	t.Helper()
	for waiting, tries := 0, 0; waiting < want; tries++ {
		if time.Sleep(5 * time.Millisecond); tries == 2000 {
			t.Fatalf("%d connections wait for a lock, want %d", waiting, want)
		}
		check(t, db.QueryRowContext(t.Context(), `SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`).Scan(&waiting))
	}
}

func TestReplicasMigrateTogether(t *testing.T) {
	url := storetest.URL(t)
	var all sync.WaitGroup
	for range 6 {
		all.Go(func() {
			s, err := store.Open(t.Context(), url)
			if err == nil {
				err = errors.Join(s.Revoke(t.Context(), identity.SignInID{1}, start), s.Close())
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	all.Wait()
	var repeats int
	check(t, storetest.SQL(t, url).QueryRowContext(t.Context(), `SELECT count(*) - count(DISTINCT version_id) FROM schema_versions`).Scan(&repeats))
	if repeats > 0 {
		t.Errorf("%d migrations ran twice", repeats)
	}
}

func TestAWrongPasswordIsFinalAndNotShown(t *testing.T) {
	url := strings.Replace(storetest.URL(t), "@", "-wrong@", 1)
	if _, err := store.Open(t.Context(), url); err == nil || errors.Is(err, store.ErrUnreachable) ||
		!strings.Contains(err.Error(), "password authentication failed") || strings.Contains(err.Error(), "-wrong") {
		t.Errorf("got %v", err)
	}
}

func TestAFeedSurvivesADatabaseThatGoesBack(t *testing.T) {
	url := storetest.URL(t)
	s := storetest.Open(t, url)
	feed := revocation.NewFeed(s.Revocations)
	check(t, errors.Join(s.Revoke(t.Context(), identity.SignInID{1}, start), feed.CatchUp(t.Context(), start)))
	execute(t, storetest.SQL(t, url), `DELETE FROM revocations; UPDATE revocation_counter SET position = 0`)
	check(t, errors.Join(s.Revoke(t.Context(), identity.SignInID{2}, start), feed.CatchUp(t.Context(), start)))
	if !feed.Covers(identity.SignInID{2}, 0) {
		t.Error("the feed missed a revocation")
	}
}

// The account writes sign-in 2 and then ends 1, while Extend goes from 1 to 2.
func TestAnAccountAndExtendDoNotDeadlock(t *testing.T) {
	url := storetest.URL(t)
	s, db := storetest.Open(t, url), storetest.SQL(t, url)
	first, second, seen := add(t, s, 1), add(t, s, 2), store.Sighting{At: start, IdleUntil: at(2 * time.Hour)}
	extended := make(chan error, 1)
	check(t, s.ChangeAccount(t.Context(), first.Key(), func(tx *store.AccountTx) error {
		tx.PutSignIn("renewed", second)
		go func() {
			extended <- s.Extend(t.Context(), map[identity.SignInID]store.Sighting{first.ID: seen, second.ID: seen})
		}()
		awaitWaiters(t, db, 1)
		tx.EndSignIns(start, func(signIn *store.SignIn) bool { return signIn.ID == first.ID })
		return nil
	}))
	check(t, <-extended)
}

func TestHeldLocksStopNeitherPruningNorReading(t *testing.T) {
	url := storetest.URL(t)
	// Under this default, the writers that wait would fail.
	s, db := storetest.Open(t, url+"&default_transaction_isolation=serializable"), storetest.SQL(t, url)
	signIn := add(t, s, 1)
	tx := hold(t, db, `UPDATE sign_ins SET name = 'held'`)
	check(t, s.Prune(t.Context(), at(24*time.Hour)))

	revoked := make(chan int32, 1)
	go func() {
		revoked <- inParallel(func(int) bool { return s.Revoke(t.Context(), signIn.ID, signIn.ExpiresAt) == nil })
	}()
	awaitWaiters(t, db, 6)
	_, feedErr := s.Revocations(t.Context(), 0)
	_, readErr := s.SignIn(t.Context(), signIn.ID)
	check(t, errors.Join(feedErr, readErr, tx.Commit()))
	if got := <-revoked; got != parallel {
		t.Errorf("%d of the writers succeeded", got)
	}
}

// The replica that holds a sign-in's lock stands still, as if its machine had frozen.
func TestAFrozenReplicaLosesItsLocks(t *testing.T) {
	url := storetest.URL(t)
	healthy := storetest.Open(t, url)
	signIn := add(t, healthy, 1)
	frozen, err := store.New(url + "&idle_in_transaction_session_timeout=500ms")
	check(t, err)
	defer frozen.Close()
	if frozen.ChangeAccount(t.Context(), signIn.Key(), func(tx *store.AccountTx) error {
		tx.PutSignIn("renewed", signIn)
		check(t, healthy.Revoke(t.Context(), signIn.ID, signIn.ExpiresAt))
		return nil
	}) == nil {
		t.Error("the frozen transaction was committed")
	}
}

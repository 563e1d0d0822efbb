package store_test

import (
	"database/sql"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/store/storetest"
	"github.com/sealgate/sealgate/authserver/internal/token"
)

var start = time.UnixMilli(1_800_000_000_000)

func at(d time.Duration) time.Time { return start.Add(d) }

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func execute(t *testing.T, db *sql.DB, statement string) {
	t.Helper()
	_, err := db.ExecContext(t.Context(), statement)
	check(t, err)
}

func sample(n byte) *store.SignIn {
	return &store.SignIn{
		ID: identity.SignInID{n},
		Account: identity.Account{
			User:    identity.User{Source: "local", Name: "o'brien\"; --", Email: "ö@example.com", Groups: "ops,staff"},
			Subject: "subject", Credential: "credential",
		},
		Choices:     identity.Choices{Private: true},
		Admission:   store.Admission{Method: store.ByPassword},
		RealmSerial: 7,
		CreatedAt:   start, IdleUntil: at(time.Hour), ExpiresAt: at(12 * time.Hour),
	}
}

func add(t *testing.T, s *store.Store, n byte) *store.SignIn {
	t.Helper()
	signIn := sample(n)
	storetest.Add(t, s, token.DigestOf(fmt.Sprint(n)), signIn)
	return signIn
}

func TestASignInIsFoundByItsTokenOnly(t *testing.T) {
	s := storetest.New(t)
	want := add(t, s, 1)
	if got, err := s.SignInByToken(t.Context(), token.DigestOf("1")); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	for _, other := range []token.Digest{"", token.DigestOf("2"), "' OR ''='"} {
		if _, err := s.SignInByToken(t.Context(), other); !errors.Is(err, store.ErrNotFound) {
			t.Errorf("%q: %v", other, err)
		}
	}
}

func TestExtendNeverRevivesOrShortens(t *testing.T) {
	s := storetest.New(t)
	for i, c := range []struct {
		name            string
		revoked         bool
		at, until, want time.Duration
	}{
		{"in time", false, time.Hour - time.Millisecond, 2 * time.Hour, 2 * time.Hour},
		{"too late", false, time.Hour, 2 * time.Hour, time.Hour},
		{"shorter", false, 0, time.Minute, time.Hour},
		{"revoked", true, 0, 2 * time.Hour, time.Hour},
	} {
		signIn := add(t, s, byte(i))
		if c.revoked {
			check(t, s.Revoke(t.Context(), signIn.ID, signIn.ExpiresAt))
		}
		check(t, s.Extend(t.Context(), map[identity.SignInID]store.Sighting{signIn.ID: {At: at(c.at), IdleUntil: at(c.until)}}))
		if got, err := s.SignIn(t.Context(), signIn.ID); err != nil || !got.IdleUntil.Equal(at(c.want)) || got.Revoked != c.revoked {
			t.Errorf("%s: got %+v, %v", c.name, got, err)
		}
	}
}

func TestTheFeedOnlyEverRevokesMore(t *testing.T) {
	s := storetest.New(t)
	signIn := add(t, s, 1)
	var position int64
	expect := func(want ...uint32) {
		t.Helper()
		entries, err := s.Revocations(t.Context(), position)
		check(t, err)
		var got []uint32
		for _, entry := range entries {
			got, position = append(got, entry.MinRevision), entry.Position
			if entry.SignIn != signIn.ID || !entry.KeepUntil.Equal(signIn.ExpiresAt) {
				t.Errorf("got %+v", entry)
			}
		}
		if !reflect.DeepEqual(got, want) {
			t.Fatalf("got revisions %v, want %v", got, want)
		}
	}
	check(t, s.Revise(t.Context(), signIn, signIn.Account, 8))
	expect(1)
	if err := s.Revise(t.Context(), signIn, signIn.Account, 8); !errors.Is(err, store.ErrNotFound) {
		t.Errorf("revising from an old read: %v", err)
	}
	check(t, s.Revoke(t.Context(), signIn.ID, signIn.ExpiresAt))
	expect(revocation.Forever)
	signIn.Revision = 1
	if err := s.Revise(t.Context(), signIn, signIn.Account, 9); !errors.Is(err, store.ErrNotFound) {
		t.Errorf("revising after a sign-out: %v", err)
	}
	expect()
}

func TestASignInKeepsItsNewestTickets(t *testing.T) {
	s := storetest.New(t)
	check(t, s.AddTicket(t.Context(), "other's", store.Ticket{SignIn: identity.SignInID{2}, ExpiresAt: start}))
	for i := range store.MaxTickets + 1 {
		check(t, s.AddTicket(t.Context(), token.Digest(fmt.Sprint(i)), store.Ticket{ExpiresAt: at(time.Duration(i) * time.Second)}))
	}
	for digest, kept := range map[token.Digest]bool{"0": false, "1": true, "other's": true} {
		if _, err := s.TakeTicket(t.Context(), digest); (err == nil) != kept {
			t.Errorf("ticket %s: %v", digest, err)
		}
	}
}

func TestCounters(t *testing.T) {
	s := storetest.New(t)
	narrow, wide := store.Counter{Digest: "narrow", Limit: 3, Window: time.Minute}, store.Counter{Digest: "wide", Limit: 4, Window: time.Hour}
	allowed := func(now time.Time, counters ...store.Counter) func(int) bool {
		return func(int) bool {
			retryAt, err := s.Attempt(t.Context(), now, counters...)
			return err == nil && retryAt.IsZero()
		}
	}
	if got := inParallel(allowed(start, narrow, wide)); got != 3 {
		t.Fatalf("%d parallel attempts were allowed", got)
	}
	if retryAt, err := s.Attempt(t.Context(), at(59*time.Second), narrow, wide); err != nil || !retryAt.Equal(at(time.Minute)) {
		t.Errorf("got %v, %v", retryAt, err)
	}
	check(t, s.Refund(t.Context(), wide))
	if got := inParallel(allowed(at(time.Minute), narrow, wide)); got != 2 {
		t.Errorf("after one window and one refund, %d attempts were allowed: refused ones must not count", got)
	}
}

func TestPruneKeepsWhatHasNotExpired(t *testing.T) {
	s := storetest.New(t)
	signIn := add(t, s, 1)
	check(t, s.Revoke(t.Context(), signIn.ID, signIn.ExpiresAt))
	for _, c := range []struct {
		before time.Time
		kept   bool
	}{{signIn.ExpiresAt, true}, {signIn.ExpiresAt.Add(time.Millisecond), false}} {
		check(t, s.Prune(t.Context(), c.before))
		_, err := s.SignIn(t.Context(), signIn.ID)
		if entries, _ := s.Revocations(t.Context(), 0); (err == nil) != c.kept || (len(entries) == 1) != c.kept {
			t.Errorf("pruned before %v: %v, %v", c.before, err, entries)
		}
	}
}

func TestOnlyFailuresAreReported(t *testing.T) {
	s, reported := storetest.New(t), 0
	s.OnError = func() { reported++ }
	_, _ = s.TakeTicket(t.Context(), "none")
	check(t, s.Close())
	if _, err := s.TakeTicket(t.Context(), "none"); err == nil || errors.Is(err, store.ErrNotFound) || reported != 1 {
		t.Errorf("got %v, and %d reports", err, reported)
	}
}

func TestTextThatPostgreSQLCannotHoldIsNoOutage(t *testing.T) {
	s := storetest.New(t)
	s.OnError = func() { t.Error("counted as a failure") }
	grants, owner := store.Grants[note](s), identity.Key{Source: "corp", Subject: "alice"}
	for i, odd := range []string{"a\x00b", "a\xffb"} {
		key := identity.Key{Source: "corp", Subject: odd}
		if p, err := s.Profile(t.Context(), key); err != nil || p.Handle != "" {
			t.Errorf("a profile: %+v, %v", p, err)
		}
		if found, err := s.Profiles(t.Context(), odd, odd); err != nil || len(found) > 0 {
			t.Errorf("profiles: %v, %v", found, err)
		}
		if s.ChangeAccount(t.Context(), key, func(*store.AccountTx) error { return nil }) == nil {
			t.Errorf("an account was made for %q", odd)
		}
		signIn := sample(byte(i))
		signIn.Address = odd
		storetest.Add(t, s, token.DigestOf(odd), signIn)
		if got, err := s.SignIn(t.Context(), signIn.ID); err != nil || got.Address != "a\uFFFDb" {
			t.Errorf("a sign-in: %+v, %v", got, err)
		}
		check(t, grants.Add(t.Context(), "grant", owner, odd, &note{}))
		for _, c := range []struct {
			subject, session string
			ended            int
		}{{odd, "", 0}, {"", odd + "c", 0}, {"", strings.Repeat("long", 1000), 0}, {"", odd, 1}} {
			if owners, err := grants.DeleteSession(t.Context(), "corp", c.subject, c.session); err != nil || len(owners) != c.ended {
				t.Errorf("%.20q: %v, %v", []string{c.subject, c.session}, owners, err)
			}
		}
	}
}

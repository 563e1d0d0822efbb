package store_test

import (
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/store/storetest"
)

const parallel = 50

// inParallel returns how many of the calls returned true.
func inParallel(try func(i int) bool) int32 {
	var wins atomic.Int32
	var all sync.WaitGroup
	for i := range parallel {
		all.Go(func() {
			if try(i) {
				wins.Add(1)
			}
		})
	}
	all.Wait()
	return wins.Load()
}

// twoReplicas fail the test if the database fails them.
func twoReplicas(t *testing.T) (replicas [2]*store.Store) {
	url := storetest.URL(t)
	for i := range replicas {
		replicas[i] = storetest.Open(t, url)
		replicas[i].OnError = func() { t.Error("the database failed") }
	}
	return replicas
}

// note is a document.
type note struct {
	Text  string
	Until time.Time
}

func (n *note) Expiry() time.Time { return n.Until }

func TestWhatIsSingleUseGoesToOneCaller(t *testing.T) {
	ctx, replicas := t.Context(), twoReplicas(t)
	ticket, key := store.Ticket{SignIn: identity.SignInID{1}, Binding: "binding", ExpiresAt: start}, sample(1).Key()
	check(t, replicas[0].AddTicket(ctx, "ticket", ticket))
	check(t, store.Attempts[note](replicas[0]).Add(ctx, "attempt", &note{"code", at(time.Minute)}))
	add(t, replicas[0], 1)

	for what, take := range map[string]func(*store.Store, int) bool{
		"a ticket": func(s *store.Store, _ int) bool {
			got, err := s.TakeTicket(ctx, "ticket")
			return err == nil && got == ticket
		},
		"a code in an attempt": func(s *store.Store, _ int) (took bool) {
			_, err := store.Attempts[note](s).Change(ctx, "attempt", start, func(n *note) { took, n.Text = n.Text == "code", "" })
			return err == nil && took
		},
		"a code in a profile": func(s *store.Store, _ int) bool {
			return s.ChangeAccount(ctx, key, func(tx *store.AccountTx) error {
				if tx.Profile.Epoch++; tx.Profile.Epoch > 1 {
					return errors.New("used")
				}
				return nil
			}) == nil
		},
		"a provider's code": func(s *store.Store, _ int) bool {
			usedUntil, err := s.Attempt(ctx, start, store.Counter{Digest: "once", Limit: 1, Window: time.Minute})
			return err == nil && usedUntil.IsZero()
		},
		"a name": func(s *store.Store, i int) bool {
			claimant := identity.Key{Source: "corp", Subject: string(rune('A' + i))}
			holder, err := s.ClaimName(ctx, "alice", claimant, func(identity.Key) bool { return false })
			return err == nil && holder == claimant
		},
	} {
		if wins := inParallel(func(i int) bool { return take(replicas[i%2], i) }); wins != 1 {
			t.Errorf("%s went to %d callers", what, wins)
		}
	}
}

func TestAReaderMissesNoRevocation(t *testing.T) {
	ctx, replicas := t.Context(), twoReplicas(t)
	sightings := map[identity.SignInID]store.Sighting{}
	for i := range byte(parallel) {
		sightings[add(t, replicas[0], i).ID] = store.Sighting{At: start, IdleUntil: at(2 * time.Hour)}
	}
	feed, written := revocation.NewFeed(replicas[0].Revocations), make(chan struct{})
	go func() {
		defer close(written)
		inParallel(func(i int) bool {
			s, signIn := replicas[i%2], sample(byte(i))
			var err error
			switch i % 3 {
			case 0:
				err = s.Revoke(ctx, signIn.ID, signIn.ExpiresAt)
			case 1:
				err = errors.Join(s.Revise(ctx, signIn, signIn.Account, 8), s.Extend(ctx, sightings), s.Prune(ctx, start))
			default:
				err = s.ChangeAccount(ctx, signIn.Key(), func(tx *store.AccountTx) error {
					tx.PutSignIn("renewed", sample(parallel-1))
					tx.EndSignIns(start, func(other *store.SignIn) bool { return other.ID == signIn.ID })
					return nil
				})
			}
			if err != nil {
				t.Error(err)
			}
			return true
		})
	}()
	for last := false; !last; {
		select {
		case <-written:
			last = true
		default:
		}
		if err := feed.CatchUp(ctx, start); err != nil {
			t.Error(err)
		}
	}
	for id := range sightings {
		if !feed.Covers(id, 0) {
			t.Errorf("missed %v", id)
		}
	}
}

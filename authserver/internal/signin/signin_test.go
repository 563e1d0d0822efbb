package signin

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/directory"
	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/store/storetest"
)

func TestOnlySoManyWaitToHashAndOnlySoLong(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := NewPasswords(directory.Service{})
		for range cap(p.hashing) {
			p.hashing <- struct{}{}
		}
		began, waited := time.Now(), make(chan time.Duration)
		for range maxWaiting + 1 {
			go func() {
				if err := p.Hashing(t.Context(), func() {}); !errors.Is(err, ErrBusy) {
					t.Errorf("got %v", err)
				}
				waited <- time.Since(began)
			}()
		}
		count := map[time.Duration]int{}
		for range maxWaiting + 1 {
			count[<-waited]++
		}
		if count[0] != 1 || count[maxWait] != maxWaiting {
			t.Errorf("waits: %v", count)
		}
	})
}

func TestSightingsOutlastAFailedFlush(t *testing.T) {
	db, start := storetest.New(t), time.UnixMilli(1_800_000_000_000)
	signIn := &store.SignIn{ID: identity.SignInID{1}, IdleUntil: start.Add(time.Minute)}
	storetest.Add(t, db, "token", signIn)
	var queue Sightings
	queue.Add(signIn.ID, start, start.Add(time.Hour))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if queue.Flush(cancelled, db) == nil {
		t.Fatal("the flush did not fail")
	}
	// By now the row looks idle, but the first sighting shows that it was not.
	queue.Add(signIn.ID, start.Add(30*time.Minute), start.Add(2*time.Hour))
	if err := queue.Flush(t.Context(), db); err != nil {
		t.Fatal(err)
	}
	if got, err := db.SignIn(t.Context(), signIn.ID); err != nil || !got.IdleUntil.Equal(start.Add(2*time.Hour)) {
		t.Errorf("got %+v, %v", got, err)
	}
}

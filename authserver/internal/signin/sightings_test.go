package signin

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/store/storetest"
	"github.com/sealgate/sealgate/internal/compiled"
)

func TestAfterAnOutageReplicasMayFlushInAnyOrder(t *testing.T) {
	db, start := storetest.New(t), time.UnixMilli(1_800_000_000_000)
	signIn := &store.SignIn{ID: identity.SignInID{1}, IdleUntil: start.Add(time.Minute)}
	storetest.Add(t, db, "token", signIn)
	var earlier, later Sightings
	earlier.Add(signIn.ID, start, start.Add(2*time.Minute))
	later.Add(signIn.ID, start.Add(90*time.Second), start.Add(3*time.Minute))
	down, cancel := context.WithCancel(t.Context())
	cancel()
	if earlier.Flush(down, db) == nil || later.Flush(down, db) == nil {
		t.Fatal("a flush did not fail")
	}
	for range repeatAfter + 1 {
		for _, queue := range []*Sightings{&later, &earlier} {
			if err := queue.Flush(t.Context(), db); err != nil {
				t.Fatal(err)
			}
		}
	}
	if got, err := db.SignIn(t.Context(), signIn.ID); err != nil || !got.IdleUntil.Equal(start.Add(3*time.Minute)) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestASignInThatLooksIdleIsReadAgainOnlyJustAfterAnOutage(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var outage error
		feed := revocation.NewFeed(func(context.Context, int64) ([]revocation.Entry, error) { return nil, outage })
		service := Service{Revocations: feed, Now: time.Now}
		config := &snapshot.Snapshot{Realm: &snapshot.Realm{Realm: &compiled.Realm{}}}
		config.Realm.Spec.MaxSessionAge.Duration = time.Hour
		row := &store.SignIn{CreatedAt: time.Now(), ExpiresAt: time.Now().Add(time.Hour)}
		wantReads := func(want ...time.Duration) {
			t.Helper()
			var reads []time.Duration
			began := time.Now()
			_, standing, err := service.resume(t.Context(), config, func() (*store.SignIn, error) {
				reads = append(reads, time.Since(began))
				return row, nil
			})
			if standing != Idle || err != nil || !slices.Equal(reads, want) {
				t.Errorf("%s, %v; read after %v, want %v", standing, err, reads, want)
			}
		}
		service.CatchUp(t.Context())
		time.Sleep(time.Minute)
		wantReads(0)

		outage = context.DeadlineExceeded
		service.CatchUp(t.Context())
		wantReads(0, settleTime)

		outage = nil
		service.CatchUp(t.Context())
		time.Sleep(time.Second)
		wantReads(0, settleTime-time.Second)
		wantReads(0)
	})
}

package signin

import (
	"errors"
	"testing"
	"time"

	"golang.org/x/time/rate"

	"github.com/sealgate/sealgate/authserver/internal/directory"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/authserver/internal/store/storetest"
)

func TestAGuessBeyondTheRateLeavesNoCounter(t *testing.T) {
	db, config := storetest.New(t), snapshottest.New(t, time.Now(), snapshottest.Base).Current()
	p := NewPasswords(directory.Service{Store: db, Now: time.Now})
	p.pace = rate.NewLimiter(rate.Every(time.Hour), 1)
	for _, c := range []struct {
		name    string
		want    error
		counted bool
	}{{"first", ErrWrongPassword, true}, {"second", ErrBusy, false}} {
		guess := Guess{Username: c.name}
		if _, err := p.Verify(t.Context(), config, guess); !errors.Is(err, c.want) {
			t.Errorf("the %s guess: %v", c.name, err)
		}
		counter := countersFor(config.Realm.Spec.Throttle, guess)[0]
		counter.Limit = 1
		if until, err := db.Throttled(t.Context(), time.Now(), counter); err != nil || until.IsZero() == c.counted {
			t.Errorf("the %s guess counts until %v: %v", c.name, until, err)
		}
	}
}

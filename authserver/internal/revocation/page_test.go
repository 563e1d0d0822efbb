package revocation

import (
	"context"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
)

func TestAReplicaIsNotLoadedUntilItHasEveryPage(t *testing.T) {
	const total = 2*PageSize + 1
	idOf := func(position int64) identity.SignInID { return identity.SignInID{byte(position), byte(position >> 8)} }
	reads := 0
	feed := NewFeed(func(_ context.Context, after int64) (page []Entry, err error) {
		if reads++; reads == 2 {
			return nil, context.DeadlineExceeded
		}
		for position := after + 1; position <= min(after+PageSize, total); position++ {
			page = append(page, Entry{Position: position, SignIn: idOf(position), MinRevision: Forever})
		}
		return page, nil
	})
	now := time.Unix(1_800_000_000, 0)
	if feed.CatchUp(t.Context(), now) == nil || feed.Loaded() {
		t.Fatal("loaded after one page of three")
	}
	if err := feed.CatchUp(t.Context(), now); err != nil || !feed.Covers(idOf(total), 0) || reads != 4 {
		t.Errorf("%v, after %d reads", err, reads)
	}
}

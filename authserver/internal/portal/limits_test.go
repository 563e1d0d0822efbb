package portal_test

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync"
	"testing"

	"github.com/sealgate/sealgate/internal/upstream"
)

// stalled is a body that reports its first read, and then sends nothing until it is released.
type stalled struct {
	reading func()
	release <-chan struct{}
}

func (s stalled) Read([]byte) (int, error) {
	s.reading()
	<-s.release
	return 0, io.ErrUnexpectedEOF
}

func TestAFullPortalTurnsRequestsAwayAndChecksGoOn(t *testing.T) {
	w := newWorld(t)
	alice, release := w.signedIn("alice"), make(chan struct{})
	var arrived, served sync.WaitGroup
	for range 2048 {
		arrived.Add(1)
		arrive := sync.OnceFunc(arrived.Done)
		r := httptest.NewRequest(http.MethodPost, login+"/sign-in", stalled{arrive, release})
		r.Header.Set("Content-Type", "application/x-www-form-urlencoded")
		served.Go(func() {
			defer arrive()
			w.handler.ServeHTTP(httptest.NewRecorder(), r)
		})
	}
	arrived.Wait()
	w.browser().send(login+"/sign-in", nil).is(http.StatusServiceUnavailable, "busy")
	alice.send(shop+"/", nil).is(http.StatusOK, "app: alice")
	close(release)
	served.Wait()
	w.browser().send(login+"/sign-in", nil).isForm()
}

// hangingUp is a provider during whose exchange the client leaves.
type hangingUp struct {
	*provider
	hangUp context.CancelFunc
}

func (h hangingUp) Exchange(ctx context.Context, _ upstream.Flow, _ url.Values) (upstream.User, error) {
	h.hangUp()
	return upstream.User{}, ctx.Err()
}

func TestACodeIsNotRecordedForAClientThatHangsUp(t *testing.T) {
	w := newFederated(t, "mode: Observe")
	b, corp, handler := w.browser(), w.Config.Current().Realm.Source("corp"), w.handler
	back := b.leave(shop+"/") + "1"
	ctx, hangUp := context.WithCancel(t.Context())
	defer hangUp()
	corp.Upstream = hangingUp{w.provider, hangUp}
	w.handler = http.HandlerFunc(func(out http.ResponseWriter, r *http.Request) { handler.ServeHTTP(out, r.WithContext(ctx)) })
	b.send(back, nil).is(http.StatusServiceUnavailable)

	// A row left behind would refuse the code as used.
	corp.Upstream, w.handler = w.provider, handler
	b.open(back).is(http.StatusOK, "app: dana")
}

package authserver

import (
	"context"
	"sync"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/snapshot"
)

// followRealm acts on each new Realm until ctx ends. It wakes the chore that
// revalidates, and starts anew those that ask the sources.
func (s *server) followRealm(ctx context.Context, revalidate chan<- struct{}) {
	var running sync.WaitGroup
	defer running.Wait()
	current := s.holder.Current().Realm
	stop := s.startAsking(ctx, current, &running)
	for {
		select {
		case <-ctx.Done():
			stop()
			return
		case <-s.holder.RealmChanged():
		}
		select {
		case revalidate <- struct{}{}:
		default:
		}
		if realm := s.holder.Current().Realm; realm != current {
			stop()
			current, stop = realm, s.startAsking(ctx, realm, &running)
		}
	}
}

// startAsking runs one chore for each source that lives elsewhere, so that one
// that is down holds up no other.
func (s *server) startAsking(ctx context.Context, realm *snapshot.Realm, running *sync.WaitGroup) (stop func()) {
	ctx, stop = context.WithCancel(ctx)
	if realm == nil {
		return stop
	}
	// An answer is renewed at a third of the interval, in rounds a third apart, which leaves a third for asking.
	third := realm.Spec.RevalidationInterval.Duration / 3
	for _, source := range realm.Sources {
		if source.Upstream == nil {
			continue
		}
		running.Go(func() {
			if err := source.Upstream.Probe(ctx); err != nil && ctx.Err() == nil {
				s.Logger.Error("an identity source is down or set up wrongly", "source", source.Name, "error", err)
			}
		})
		first := make(chan struct{}, 1)
		first <- struct{}{}
		running.Go(func() {
			s.repeat(ctx, chore{name: "ask source " + source.Name, every: third, backOff: true, timeout: time.Hour, wake: first, do: func(ctx context.Context) error {
				config, began := s.holder.Current(), time.Now()
				if config.Realm != realm {
					return nil
				}
				err := s.signIns.AskSource(ctx, config, source, third)
				if took := time.Since(began); err == nil && took > max(third, 5*time.Second) {
					s.Logger.Warn("a source answers too slowly for the revalidationInterval", "source", source.Name, "round", took)
				}
				return err
			}})
		})
	}
	return stop
}

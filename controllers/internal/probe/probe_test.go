package probe

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/upstream"
)

// directory hangs, or accepts one bind account.
type directory struct {
	upstream.Source
	settings *compiled.LDAP
	accepted *atomic.Value
	probes   *atomic.Int32
}

func (d directory) Probe(ctx context.Context) error {
	if d.settings.BindDN == "hangs" {
		<-ctx.Done()
		return ctx.Err()
	}
	if d.probes.Add(1); d.settings.BindDN != d.accepted.Load() {
		return errors.New("wrong account " + d.settings.BindDN)
	}
	return nil
}

func TestVerdictsFollowTheSettingsAndTheSource(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var accepted atomic.Value
		var probes, changes atomic.Int32
		accepted.Store("right")
		p := New(func(source compiled.Source) upstream.Source {
			if source.LDAP == nil {
				return nil
			}
			return directory{settings: source.LDAP, accepted: &accepted, probes: &probes}
		}, func() { changes.Add(1) })
		defer p.Close()
		expect := func(want string, bindDNs ...string) {
			t.Helper()
			sources := []compiled.Source{{Name: "local"}}
			for i, dn := range bindDNs {
				sources = append(sources, compiled.Source{Name: string(rune('a' + i)), LDAP: &compiled.LDAP{BindDN: dn}})
			}
			if got := Condition(p.Follow(sources), 1); string(got.Status)+" "+got.Message != want {
				t.Errorf("got %s %s, want %s", got.Status, got.Message, want)
			}
			synctest.Wait()
		}

		expect("Unknown Waiting for a, b.", "wrong", "hangs")
		expect("False Source a: wrong account wrong.", "wrong", "hangs")
		time.Sleep(time.Hour)
		if probes.Load() > 20 || changes.Load() != 1 {
			t.Errorf("an hour of failure took %d probes and %d reconciles", probes.Load(), changes.Load())
		}

		expect("Unknown Waiting for a.", "right")
		expect("True No fault found in a.", "right")
		accepted.Store("another")
		time.Sleep(interval + time.Second)
		expect("False Source a: wrong account right.", "right")
		accepted.Store("right")
		time.Sleep(firstRetry)
		expect("True No fault found in a.", "right")

		p.Follow(nil)
		before := probes.Load()
		if time.Sleep(time.Hour); probes.Load() != before {
			t.Error("a source that was removed is still probed")
		}
	})
}

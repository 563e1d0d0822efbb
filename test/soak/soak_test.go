//go:build e2e

package soak_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/wait"
)

var full = flag.Bool("full", false, "soak for minutes, on a machine that has nothing else to do")

type scale struct {
	// keys is the idle limit in seconds.
	keys, activeUsers, newcomers int
	// Each fault lasts for hold, and as long again passes before the next.
	hold time.Duration
	// The pauses between one user's requests, between sign-outs and between newcomers.
	workPause, leavePause, joinPause time.Duration
}

var (
	shortScale = scale{keys: 60, activeUsers: 4, newcomers: 4, hold: time.Second, workPause: 50 * time.Millisecond, leavePause: time.Second, joinPause: 4 * time.Second}
	// Here each outage outlasts the idle limit.
	fullScale = scale{keys: 10, activeUsers: 20, newcomers: 100, hold: 12 * time.Second, workPause: 40 * time.Millisecond, leavePause: 300 * time.Millisecond, joinPause: 2 * time.Second}
)

type soak struct {
	*site
	*tally
	scale
	// killing covers the SIGKILL, and disturbing every fault that may cut a portal request off.
	killing, disturbing window
	// away covers each replica's absence, which excuses only requests that are sent straight to it.
	away [3]window
}

func TestSoak(t *testing.T) {
	t.Parallel()
	s := &soak{scale: shortScale, tally: &tally{t: t, counts: map[event]int{}}}
	if *full {
		s.scale = fullScale
	}
	active, joining := numbered("active", s.activeUsers), numbered("newcomer", s.newcomers)
	s.site = startSite(t, s.keys, slices.Concat(active, joining, []string{"leaver", "traveller", "tabs"}))
	t.Run("each step of a sign-in may reach another replica", s.testStepsOnDifferentReplicas)
	t.Run("parallel requests pass as keys fall due", s.testParallelRequests)

	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	stop := func() { cancel(); running.Wait() }
	defer stop()
	repeat := func(pause time.Duration, act func()) {
		running.Go(func() {
			for ctx.Err() == nil {
				act()
				select {
				case <-ctx.Done():
				case <-time.After(pause):
				}
			}
		})
	}
	for _, name := range active {
		c := s.client(t, name)
		expect.NoError(t, c.arrived(c.signIn(c.credentials("private"), "")))
		repeat(s.workPause, func() { s.work(c) })
		repeat(time.Second, func() { s.journey(func() error { return s.switchApp(c) }) })
	}
	leaver := s.client(t, "leaver")
	expect.NoError(t, leaver.arrived(leaver.signIn(leaver.credentials("private"), "")))
	repeat(s.leavePause, func() { s.journey(func() error { return s.comeAndGo(leaver) }) })
	var newcomers []*newcomer
	stranger := s.client(t, "")
	repeat(s.joinPause, func() {
		if i := len(newcomers); i < len(joining) {
			newcomers = append(newcomers, &newcomer{client: stranger.another(joining[i])})
			s.journey(func() error { return s.join(newcomers[i], i%2 == 1) })
		}
	})

	s.awaitAnother(t, codeRaced)
	for _, fault := range []struct {
		name  string
		cause func(*testing.T)
	}{
		{"kill a replica", s.killReplica},
		{"restart each replica", s.restartReplicas},
		{"let one replica lag, and restart the operator", s.lagAndRestartOperator},
		{"stop the operator", func(t *testing.T) { expect.NoError(t, s.Operator.Stop()) }},
		{"stop the API server", func(t *testing.T) { expect.NoError(t, s.Cluster.StopAPIServer()) }},
		{"stop and restart PostgreSQL", s.restartDatabase},
	} {
		t.Log(time.Now().Format(time.TimeOnly), fault.name)
		fault.cause(t)
		time.Sleep(s.hold)
	}
	s.awaitAnother(t, revoked)
	s.awaitAnother(t, handedOff)
	stop()
	for i, n := range newcomers {
		s.findAgain(n, s.replicas[i%len(s.replicas)])
	}
	s.report()
}

func (s *soak) awaitAnother(t *testing.T, e event) {
	before := s.count(e)
	wait.Until(t, "there are more "+string(e), func() error {
		if s.count(e) == before && !t.Failed() {
			return errors.New("there are not")
		}
		return nil
	})
}

func (s *soak) killReplica(t *testing.T) {
	s.away[0].during(func() {
		s.disturbing.during(func() {
			s.killing.during(func() { expect.NoError(t, s.replicas[0].Server.Kill()) })
		})
		time.Sleep(s.hold)
		s.replicas[0].StartServer(t)
	})
}

// restartReplicas is quick, so that nginx still shuns one as the next goes.
func (s *soak) restartReplicas(t *testing.T) {
	for i, replica := range s.replicas {
		s.away[i].during(func() {
			s.disturbing.during(func() { expect.NoError(t, replica.Server.Stop()) })
			replica.StartServer(t)
		})
	}
}

func (s *soak) lagAndRestartOperator(t *testing.T) {
	defer s.watch.stall()()
	expect.NoError(t, s.Operator.Stop())
	s.StartOperator(t)
	const runway = `sealgate_key_runway_seconds{keystore="private"}`
	wait.Until(t, "the others have keys that one replica lacks", func() error {
		// In this order, a delay between the readings can only understate the lag.
		behind := s.replicas[2].Metric(t, runway)
		if lag := s.replicas[0].Metric(t, runway) - behind; lag < s.hold.Seconds() {
			return fmt.Errorf("it lags by %.1f s", lag)
		}
		return nil
	})
}

func (s *soak) restartDatabase(t *testing.T) {
	s.disturbing.during(func() {
		s.database.Stop(t)
		time.Sleep(2 * s.hold)
		s.database.Restart(t)
		// Each of a replica's pooled connections may fail once.
		time.Sleep(time.Second)
	})
}

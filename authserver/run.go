package authserver

import (
	"context"
	"crypto/tls"
	"net"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/sealgate/sealgate/authserver/internal/admission"
	"github.com/sealgate/sealgate/authserver/internal/audit"
	"github.com/sealgate/sealgate/authserver/internal/check"
	"github.com/sealgate/sealgate/authserver/internal/jwks"
	"github.com/sealgate/sealgate/authserver/internal/metrics"
	"github.com/sealgate/sealgate/authserver/internal/notice"
	"github.com/sealgate/sealgate/authserver/internal/portal"
	"github.com/sealgate/sealgate/authserver/internal/revocation"
	"github.com/sealgate/sealgate/authserver/internal/session"
	"github.com/sealgate/sealgate/authserver/internal/signin"
	"github.com/sealgate/sealgate/authserver/internal/snapshot"
	"github.com/sealgate/sealgate/authserver/internal/source/cluster"
	"github.com/sealgate/sealgate/authserver/internal/source/files"
	"github.com/sealgate/sealgate/authserver/internal/store"
	"github.com/sealgate/sealgate/authserver/internal/tarpit"
	"github.com/sealgate/sealgate/internal/module"
)

// server is the parts that the listeners and the chores share.
type server struct {
	Config
	tls         *tls.Config
	holder      *snapshot.Holder
	store       *store.Store
	revocations *revocation.Feed
	signIns     *signin.Service
	sightings   signin.Sightings
	metrics     *metrics.Metrics
	audit       audit.Recorder
	outbox      *notice.Outbox
	keySets     *jwks.Cache
	tarpit      tarpit.Pit
	// delayed is closed once the database has been found to be down at the start.
	delayed chan struct{}
}

// Run serves until ctx ends and the drain is over, finishes the requests in
// flight, and returns nil. It waits for a database that is down.
func Run(ctx context.Context, config Config) error {
	for _, listener := range []net.Listener{config.Check, config.GRPC, config.Portal, config.Admin} {
		if listener != nil {
			defer listener.Close()
		}
	}
	if err := config.validate(); err != nil {
		return err
	}
	checkTLS, err := config.checkTLS()
	if err != nil {
		return err
	}
	s := &server{Config: config, tls: checkTLS, holder: snapshot.NewHolder(), delayed: make(chan struct{})}
	s.revocations = revocation.NewFeed(func(ctx context.Context, after int64) ([]revocation.Entry, error) {
		return s.store.Revocations(ctx, after)
	})
	s.metrics = metrics.New(s.holder, s.revocations, time.Now)
	s.audit = audit.Log(s.Logger, s.metrics.Audited)
	s.outbox = &notice.Outbox{Audit: s.audit, Now: time.Now}
	s.keySets = &jwks.Cache{Sources: func() []module.KeySource { return s.holder.Current().KeySources() }, Logger: s.Logger}

	// The source comes first, so that a mistyped --config leaves no database behind.
	follow, release, err := s.openSource()
	if err != nil {
		return err
	}
	defer release()
	if s.store, err = store.New(config.databaseURL()); err != nil {
		return err
	}
	defer s.closeStore()
	s.store.OnError = s.metrics.StoreErrors.Inc
	s.signIns = &signin.Service{Store: s.store, Revocations: s.revocations, Audit: s.audit, Now: time.Now}
	return s.run(ctx, follow)
}

func (s *server) run(ctx context.Context, follow func(context.Context) error) error {
	// Chores outlast the listeners, so the last requests meet current keys and revocations.
	choresCtx, stopChores := context.WithCancel(context.WithoutCancel(ctx))
	defer stopChores()
	tasks, serving := errgroup.WithContext(ctx)
	tasks.Go(func() error { return follow(choresCtx) })
	tasks.Go(func() error {
		if err := s.awaitDatabase(choresCtx); choresCtx.Err() != nil {
			return nil //nolint:nilerr // Being stopped while waiting is no failure.
		} else if err != nil {
			return err
		}
		return s.runChores(choresCtx)
	})
	tasks.Go(func() error {
		defer stopChores()
		return s.serve(serving)
	})
	return tasks.Wait()
}

// closeStore does not let a hung connection hold up the exit.
func (s *server) closeStore() {
	closed := make(chan struct{})
	go func() {
		defer close(closed)
		_ = s.store.Close()
	}()
	select {
	case <-closed:
	case <-time.After(databaseTimeout):
	}
}

func (s *server) openSource() (follow func(context.Context) error, release func(), err error) {
	report := func(problems int) { s.metrics.ConfigProblems.Set(float64(problems)) }
	if s.ConfigDir != "" {
		source, err := files.Open(files.Options{Dir: s.ConfigDir, DataDir: s.DataDir, Namespace: s.Namespace, Logger: s.Logger, Apply: s.holder.Apply, Report: report})
		return source.Run, source.Close, err
	}
	source, err := cluster.Open(cluster.Options{Cluster: s.Cluster, Namespace: s.Namespace, Logger: s.Logger, Apply: s.holder.Apply, Report: report})
	return source.Run, func() {}, err
}

func (s *server) checker() *check.Checker {
	return &check.Checker{
		Config: s.holder, Seen: s.sightings.Add, Metrics: s.metrics, Logger: s.Logger, Now: time.Now,
		Tarpit: &s.tarpit,
		Memory: check.Memory{Revocations: s.revocations, Cookies: session.NewCache(), Modules: module.Memory{Replays: &module.Replays{}, KeySets: s.keySets}},
	}
}

func (s *server) portal() *portal.Portal {
	return &portal.Portal{
		Config:  s.holder,
		Store:   s.store,
		SignIns: s.signIns,
		Admission: &admission.Service{
			Store: s.store, SignIns: s.signIns, Passwords: signin.NewPasswords(s.signIns.Directory()),
			Outbox: s.outbox, Audit: s.audit, Logger: s.Logger, Now: time.Now,
		},
		Revocations: s.revocations,
		Tarpit:      &s.tarpit,
		Metrics:     s.metrics,
		Logger:      s.Logger,
		Now:         time.Now,
		Sleep:       time.Sleep,
	}
}

// Package controllers is the operator: it turns resources into compiled Secrets
// and reports on them. What a resource means is decided by package compile.
package controllers

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"sync"

	"github.com/go-logr/logr"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/client-go/rest"
	"k8s.io/klog/v2"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	ctrlconfig "sigs.k8s.io/controller-runtime/pkg/config"
	ctrllog "sigs.k8s.io/controller-runtime/pkg/log"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	metricsserver "sigs.k8s.io/controller-runtime/pkg/metrics/server"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/wirer"
)

// Config is what the operator needs.
type Config struct {
	// Cluster reaches the API server. It is required.
	Cluster *rest.Config
	// Namespace is Sealgate's own. It is required.
	Namespace string
	// Admin serves /metrics, /healthz and /readyz, and is closed by Run. Nil means none.
	Admin net.Listener
	// LeaderElect waits for the Lease before writing. Without it, only one operator may run.
	LeaderElect bool
	// Wire lets the operator read and wire the targets of AuthPolicies.
	Wire bool
	// Service is what wired proxies are pointed at. Wire requires it.
	Service wiring.Service
	// Logger receives the log. Nil means slog's default.
	Logger *slog.Logger
}

// The Kubernetes libraries log through globals, which are not safe to set twice.
var setGlobalLoggers sync.Once

// Run runs the operator until ctx ends, and then releases the Lease and returns
// nil. After an error, such as the loss of the Lease, the process must exit.
func Run(ctx context.Context, config Config) error {
	if config.Admin != nil {
		defer config.Admin.Close()
	}
	config.Logger = cmp.Or(config.Logger, slog.Default())
	setGlobalLoggers.Do(func() {
		ctrllog.SetLogger(logr.FromSlogHandler(config.Logger.Handler()))
		klog.SetSlogLogger(config.Logger)
	})
	config.Cluster = rest.CopyConfig(config.Cluster)
	config.Cluster.UserAgent = wiring.OperatorName
	// The API server's priority and fairness sets the pace, not a limit of our own.
	config.Cluster.QPS = -1

	if err := preflight(ctx, config.Cluster, config.Namespace); ctx.Err() != nil {
		return nil
	} else if err != nil {
		return err
	}
	mgr, err := newManager(config)
	if err == nil {
		err = setUp(ctx, mgr, config)
	}
	if ctx.Err() != nil {
		return nil
	} else if err != nil {
		return fmt.Errorf("setting up the operator: %w", err)
	}
	return mgr.Start(ctx)
}

func newManager(config Config) (manager.Manager, error) {
	scheme := runtime.NewScheme()
	if err := errors.Join(corev1.AddToScheme(scheme), v1alpha1.AddToScheme(scheme)); err != nil {
		return nil, err
	}
	return manager.New(config.Cluster, manager.Options{
		Scheme: scheme,
		Logger: logr.FromSlogHandler(config.Logger.Handler()),
		Cache: cache.Options{
			DefaultTransform: cache.TransformStripManagedFields(),
			ByObject: map[client.Object]cache.ByObject{
				&corev1.Secret{}: {Namespaces: map[string]cache.Config{config.Namespace: {}}},
			},
		},
		// Metrics share the admin listener.
		Metrics: metricsserver.Options{BindAddress: "0"},
		// Controller names are registered for the life of the process, which may call Run again.
		Controller:                    ctrlconfig.Controller{SkipNameValidation: new(true)},
		LeaderElection:                config.LeaderElect,
		LeaderElectionID:              wiring.OperatorName,
		LeaderElectionNamespace:       config.Namespace,
		LeaderElectionReleaseOnCancel: true,
	})
}

func setUp(ctx context.Context, mgr manager.Manager, config Config) (err error) {
	c := newCore(mgr, config)
	if config.Wire {
		if c.wirer, err = wirer.New(ctx, mgr, config.Service, config.Logger); err != nil {
			return err
		}
	}
	// In order of dependence.
	kinds := []kind{keyStoreKind(c), devicePolicyKind(c), realmKind(c), trustedDomainKind(c), authPolicyKind(c)}
	watched := []client.Object{&corev1.Secret{}}
	for _, kind := range kinds {
		if err := c.watch(mgr, kind); err != nil {
			return err
		}
		watched = append(watched, kind.object)
	}
	// A standby fills its caches too, so that it is ready to take over.
	var informers []cache.Informer
	for _, object := range watched {
		informer, err := mgr.GetCache().GetInformer(ctx, object)
		if err != nil {
			return err
		}
		informers = append(informers, informer)
	}
	if config.Admin != nil {
		if err := mgr.Add(adminServer(config.Admin, c.metrics, informers)); err != nil {
			return err
		}
	}
	return mgr.Add(manager.RunnableFunc(func(ctx context.Context) error { return c.takeOver(ctx, kinds) }))
}

package controllers

import (
	"cmp"
	"context"
	"log/slog"
	"sync"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"k8s.io/client-go/tools/events"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/internal/probe"
	"github.com/sealgate/sealgate/controllers/internal/publish"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/wirer"
	"github.com/sealgate/sealgate/internal/compile"
	"github.com/sealgate/sealgate/internal/compiled"
	"github.com/sealgate/sealgate/internal/upstream/sources"
)

// kind is what the core must know to run one kind's reconciler.
type kind struct {
	name   compiled.Kind
	object client.Object
	list   client.ObjectList
	// status returns the shared part of an object's status.
	status    func(client.Object) *v1alpha1.Status
	reconcile func(context.Context, compiled.Ref) (reconcile.Result, error)
	// readers, if set, lists what to reconcile when the realm key, or a Secret that is not compiled, changes.
	readers func(context.Context) []compiled.Ref
	// started, if set, is called once the kind's requests can be enqueued.
	started func(context.Context)
}

// core is what the reconcilers share.
type core struct {
	namespace string
	client    client.Client
	publisher *publish.Publisher
	prober    *probe.Prober
	events    events.EventRecorder
	log       *slog.Logger
	metrics   *metrics
	// wirer is nil if wiring is off.
	wirer *wirer.Wirer
	// tookOver is closed when the controllers may begin.
	tookOver chan struct{}

	queuesMu sync.Mutex
	queues   map[compiled.Kind]queue
}

func newCore(mgr manager.Manager, config Config) *core {
	c := &core{
		namespace: config.Namespace,
		client:    mgr.GetClient(),
		events:    mgr.GetEventRecorder(wiring.OperatorName),
		log:       config.Logger,
		metrics:   newMetrics(),
		tookOver:  make(chan struct{}),
		queues:    map[compiled.Kind]queue{},
	}
	c.publisher = publish.New(config.Namespace, mgr.GetClient(), mgr.GetAPIReader(),
		func(ref compiled.Ref, inForce compiled.Object, affected []compiled.Ref) {
			c.metrics.observe(ref, inForce)
			c.enqueue(affected)
		})
	c.prober = probe.New(sources.Open, func() { c.enqueue([]compiled.Ref{compiled.RealmRef()}) })
	return c
}

// keyOf is the inverse of Publisher.RefOf.
func (c *core) keyOf(ref compiled.Ref) client.ObjectKey {
	return client.ObjectKey{Namespace: cmp.Or(ref.Namespace, c.namespace), Name: ref.Name}
}

type pointerTo[T any] interface {
	*T
	client.Object
}

// publishResource compiles and publishes the resource that ref names, and
// returns the version that it compiled. If the resource is gone, its Secret is
// removed and the version is nil.
func publishResource[T any, P pointerTo[T]](
	ctx context.Context, c *core, ref compiled.Ref,
	compiler func(context.Context, client.Reader, *compile.Catalog, P) (compile.Result, error),
) (resource P, outcome publish.Outcome, err error) {
	outcome, err = c.publisher.Publish(ctx, ref, func(ctx context.Context, reader client.Reader, catalog *compile.Catalog) (compile.Result, error) {
		resource = new(T)
		switch err := reader.Get(ctx, c.keyOf(ref), resource); {
		case apierrors.IsNotFound(err):
			resource = nil
			return compile.Result{Ref: ref}, nil
		case err != nil:
			return compile.Result{}, err
		}
		return compiler(ctx, reader, catalog, resource)
	})
	if err == nil && resource == nil {
		err = outcome.WriteErr
	}
	return resource, outcome, err
}

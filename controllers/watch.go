package controllers

import (
	"context"
	"maps"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/client-go/util/workqueue"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller"
	"sigs.k8s.io/controller-runtime/pkg/event"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"
	"sigs.k8s.io/controller-runtime/pkg/source"

	"github.com/sealgate/sealgate/internal/compiled"
)

const (
	// workers overlap their status patches; writes of Secrets take turns.
	workers = 4
	// The usual longest wait, over a quarter of an hour, could outlast a key runway.
	firstRetry, longestRetry = 50 * time.Millisecond, 15 * time.Second
	statusEchoDelay          = time.Second
)

type queue = workqueue.TypedRateLimitingInterface[reconcile.Request]

// watch reconciles a resource when it changes, when its Secret does, and when
// the catalog says that another's change affects it.
func (c *core) watch(mgr manager.Manager, k kind) error {
	return builder.ControllerManagedBy(mgr).
		Named(strings.ToLower(string(k.name))).
		WithOptions(controller.Options{
			MaxConcurrentReconciles: workers,
			RateLimiter:             workqueue.NewTypedItemExponentialFailureRateLimiter[reconcile.Request](firstRetry, longestRetry),
		}).
		Watches(k.object, &resourceHandler{}).
		Watches(&corev1.Secret{}, handler.EnqueueRequestsFromMapFunc(func(ctx context.Context, secret client.Object) []reconcile.Request {
			return c.concernedBy(ctx, k, secret)
		})).
		WatchesRawSource(source.Func(func(ctx context.Context, q queue) error {
			c.queuesMu.Lock()
			c.queues[k.name] = q
			c.queuesMu.Unlock()
			if k.started != nil {
				k.started(ctx)
			}
			return nil
		})).
		Complete(reconcile.Func(func(ctx context.Context, request reconcile.Request) (reconcile.Result, error) {
			select {
			case <-c.tookOver:
			case <-ctx.Done():
				return reconcile.Result{}, nil
			}
			result, err := k.reconcile(ctx, c.publisher.RefOf(k.name, request.NamespacedName))
			if ctx.Err() != nil {
				return reconcile.Result{}, nil //nolint:nilerr // Being cut short by shutdown is no error: the next leader starts afresh.
			}
			return result, err
		}))
}

func (c *core) concernedBy(ctx context.Context, k kind, secret client.Object) (requests []reconcile.Request) {
	if ref, ok := compiled.ParseSecretName(secret.GetName()); ok && ref.Kind == k.name {
		requests = append(requests, c.requestFor(ref))
	}
	// Asking which Secrets a resource names would race with an edit of it.
	if k.readers != nil && (secret.(*corev1.Secret).Type != compiled.SecretType || secret.GetName() == compiled.RealmKeyRef().SecretName()) {
		for _, ref := range k.readers(ctx) {
			requests = append(requests, c.requestFor(ref))
		}
	}
	return requests
}

func (c *core) requestFor(ref compiled.Ref) reconcile.Request {
	return reconcile.Request{NamespacedName: c.keyOf(ref)}
}

// enqueue skips a controller that has not started, which will begin with every resource anyway.
func (c *core) enqueue(refs []compiled.Ref) {
	c.queuesMu.Lock()
	defer c.queuesMu.Unlock()
	for _, ref := range refs {
		if q := c.queues[ref.Kind]; q != nil {
			q.Add(c.requestFor(ref))
		}
	}
}

// resourceHandler enqueues a resource on every change. A change of status counts,
// since the last reconcile may have seen a stale one. It waits a moment, so that
// an error whose text varies cannot make a tight loop.
type resourceHandler struct {
	handler.EnqueueRequestForObject
}

func (h *resourceHandler) Update(ctx context.Context, e event.UpdateEvent, q queue) {
	before, after := e.ObjectOld, e.ObjectNew
	if before.GetGeneration() == after.GetGeneration() && maps.Equal(before.GetAnnotations(), after.GetAnnotations()) {
		q.AddAfter(reconcile.Request{NamespacedName: client.ObjectKeyFromObject(after)}, statusEchoDelay)
		return
	}
	h.EnqueueRequestForObject.Update(ctx, e, q)
}

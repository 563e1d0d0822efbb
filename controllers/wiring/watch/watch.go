// Package watch follows kinds whose CRDs may be absent, arrive later, or go away.
package watch

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync/atomic"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/client-go/dynamic"
	"k8s.io/client-go/dynamic/dynamicinformer"
	"k8s.io/client-go/tools/cache"

	"github.com/sealgate/sealgate/controllers/wiring"
)

const (
	// Asking for the kind itself needs no right to read the cluster's CRDs.
	probeInterval = 3 * time.Second
	syncTimeout   = time.Minute
)

// Options say what to follow.
type Options struct {
	Client dynamic.Interface
	Logger *slog.Logger
	// Kinds gives the one namespace in which to follow each kind, or "" for all.
	Kinds map[wiring.Kind]string
	// Indexes each give an object's keys, with spaces between, or "" for none.
	Indexes map[string]func(wiring.Stored) string
	// Changed gets nil for before or after when an object comes or goes.
	Changed func(kind wiring.Kind, before, after wiring.Stored)
	// KindChanged is called when a kind has come or gone.
	KindChanged func()
}

// Cache holds each kind either whole or not at all, so that an object which is
// not there is never one that has yet to be read.
type Cache struct {
	options Options
	kinds   map[wiring.Kind]*followed
}

type followed struct {
	objects atomic.Pointer[cache.Indexer]
	// wanted spares the API server questions about proxies that nobody uses.
	wanted atomic.Bool
}

// New returns an empty cache.
func New(options Options) *Cache {
	c := &Cache{options: options, kinds: map[wiring.Kind]*followed{}}
	for kind := range options.Kinds {
		c.kinds[kind] = &followed{}
	}
	return c
}

// Start reads the kinds that the cluster serves, and follows all until ctx ends.
func (c *Cache) Start(ctx context.Context) error {
	results := make(chan error, len(c.kinds))
	for kind := range c.kinds {
		go func() {
			results <- c.follow(ctx, kind)
			c.keepLooking(ctx, kind)
		}()
	}
	for range c.kinds {
		if err := <-results; err != nil {
			return err
		}
	}
	return nil
}

func (c *Cache) keepLooking(ctx context.Context, kind wiring.Kind) {
	for state := c.kinds[kind]; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(probeInterval):
		}
		if state.wanted.Load() && state.objects.Load() == nil {
			if err := c.follow(ctx, kind); err != nil && ctx.Err() == nil {
				c.options.Logger.Warn("cannot follow a kind", "kind", kind.Name, "error", err)
			}
		}
	}
}

// follow returns once the kind is read, or found to be absent.
func (c *Cache) follow(ctx context.Context, kind wiring.Kind) error {
	starting, cancel := context.WithTimeout(ctx, syncTimeout)
	defer cancel()
	namespace, state := c.options.Kinds[kind], c.kinds[kind]
	if _, err := c.options.Client.Resource(kind.GroupVersionResource).Namespace(namespace).List(starting, metav1.ListOptions{Limit: 1}); apierrors.IsNotFound(err) {
		return nil
	} else if err != nil {
		return err
	}

	indexers := cache.Indexers{}
	for name, key := range c.options.Indexes {
		indexers[name] = func(object any) ([]string, error) { return strings.Fields(key(object.(wiring.Stored))), nil }
	}
	informer := dynamicinformer.NewFilteredDynamicInformer(c.options.Client, kind.GroupVersionResource, namespace, 0, indexers, nil).Informer()
	objects := informer.GetIndexer()
	running, stop := context.WithCancel(ctx)
	_, err := informer.AddEventHandler(c.handler(kind))
	err = errors.Join(err, informer.SetTransform(slim), informer.SetWatchErrorHandlerWithContext(func(ctx context.Context, r *cache.Reflector, err error) {
		if apierrors.IsNotFound(err) {
			stop()
		} else {
			cache.DefaultWatchErrorHandler(ctx, r, err)
		}
	}))
	go informer.RunWithContext(running)
	if err != nil || !cache.WaitForCacheSync(starting.Done(), informer.HasSynced) {
		stop()
		return errors.Join(err, fmt.Errorf("could not read the cluster's %s within %v", kind.Resource, syncTimeout))
	}
	state.objects.Store(&objects)
	c.options.KindChanged()
	context.AfterFunc(running, func() {
		// At shutdown, reconciles that are under way must not take the objects for gone.
		if ctx.Err() == nil {
			state.objects.Store(nil)
			c.options.KindChanged()
		}
	})
	return nil
}

func (c *Cache) handler(kind wiring.Kind) cache.ResourceEventHandler {
	return cache.ResourceEventHandlerFuncs{
		AddFunc:    func(object any) { c.options.Changed(kind, nil, object.(wiring.Stored)) },
		UpdateFunc: func(before, after any) { c.options.Changed(kind, before.(wiring.Stored), after.(wiring.Stored)) },
		DeleteFunc: func(object any) {
			if missed, ok := object.(cache.DeletedFinalStateUnknown); ok {
				object = missed.Obj
			}
			if last, ok := object.(wiring.Stored); ok {
				c.options.Changed(kind, last, nil)
			}
		},
	}
}

func slim(item any) (any, error) {
	if object, ok := item.(wiring.Stored); ok {
		object.SetManagedFields(nil)
		unstructured.RemoveNestedField(object.Object, "metadata", "annotations", corev1.LastAppliedConfigAnnotation)
	}
	return item, nil
}

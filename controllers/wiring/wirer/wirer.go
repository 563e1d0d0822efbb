// Package wirer keeps the cluster's routes wired as AuthPolicies' targetRefs say.
//
// Nothing here has an owner reference, since deleting a policy must not open its
// routes. A route's wiring names its policy instead, and is removed only when
// that very policy, still there, no longer lists the route.
package wirer

import (
	"context"
	"fmt"
	"log/slog"
	"sync/atomic"

	"k8s.io/client-go/dynamic"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/manager"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/watch"
)

// Wirer reads and wires targets. Calls for one policy must not overlap.
type Wirer struct {
	service      wiring.Service
	api          dynamic.Interface
	cache        *watch.Cache
	cached, live client.Reader
	log          *slog.Logger
	subscriber   atomic.Pointer[subscriber]
}

// New returns once it has read the cluster's routes, and follows them until ctx ends.
func New(ctx context.Context, mgr manager.Manager, service wiring.Service, log *slog.Logger) (*Wirer, error) {
	api, err := dynamic.NewForConfigAndClient(mgr.GetConfig(), mgr.GetHTTPClient())
	if err != nil {
		return nil, err
	}
	w := &Wirer{service: service, api: api, cached: mgr.GetClient(), live: mgr.GetAPIReader(), log: log}
	w.cache = watch.New(watch.Options{
		Client: api,
		Logger: log,
		Kinds: map[wiring.Kind]string{
			wiring.Ingress: "", wiring.IngressClass: "",
			wiring.HTTPRoute: "", wiring.Gateway: "", wiring.GatewayClass: "", wiring.SecurityPolicy: "",
			wiring.Middleware: service.Namespace(), wiring.ReferenceGrant: service.Namespace(),
		},
		Indexes:     w.indexes(),
		Changed:     w.objectChanged,
		KindChanged: w.everythingChanged,
	})
	if err := w.cache.Start(ctx); err != nil {
		return nil, fmt.Errorf("reading the routes to wire: %w; apply config/rbac, or pass --wire=false", err)
	}
	err = mgr.GetFieldIndexer().IndexField(ctx, &v1alpha1.AuthPolicy{}, byTarget, func(object client.Object) (keys []string) {
		for _, ref := range object.(*v1alpha1.AuthPolicy).Spec.TargetRefs {
			keys = append(keys, wiring.TargetOf(object.GetNamespace(), ref).String())
		}
		return keys
	})
	if err != nil {
		return nil, err
	}
	return w, w.followPolicies(ctx, mgr)
}

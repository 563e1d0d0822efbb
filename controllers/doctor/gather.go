package doctor

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	coordinationv1 "k8s.io/api/coordination/v1"
	corev1 "k8s.io/api/core/v1"
	discoveryv1 "k8s.io/api/discovery/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/dynamic"
	"k8s.io/client-go/rest"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/internal/compiled"
)

const (
	requestTimeout = 10 * time.Second
	pageSize       = 500
)

var (
	secretKind   = wiring.Kind{GroupVersionResource: corev1.SchemeGroupVersion.WithResource("secrets"), Name: "Secret"}
	serviceKind  = wiring.Kind{GroupVersionResource: corev1.SchemeGroupVersion.WithResource("services"), Name: "Service"}
	endpointKind = wiring.Kind{GroupVersionResource: discoveryv1.SchemeGroupVersion.WithResource("endpointslices"), Name: "EndpointSlice"}
	leaseKind    = wiring.Kind{GroupVersionResource: coordinationv1.SchemeGroupVersion.WithResource("leases"), Name: "Lease"}

	keyStoreKind   = ownKind(compiled.KindKeyStore, "keystores")
	realmKind      = ownKind(compiled.KindRealm, "realms")
	authPolicyKind = ownKind(compiled.KindAuthPolicy, "authpolicies")
	ownKinds       = []wiring.Kind{
		keyStoreKind, ownKind(compiled.KindDevicePolicy, "devicepolicies"), realmKind, ownKind(compiled.KindTrustedDomain, "trusteddomains"), authPolicyKind,
	}
)

func ownKind(kind compiled.Kind, plural string) wiring.Kind {
	return wiring.Kind{GroupVersionResource: v1alpha1.GroupVersion.WithResource(plural), Name: string(kind)}
}

// query lists one kind. An empty namespace means all.
type query struct {
	kind              wiring.Kind
	namespace, fields string
}

func queries(namespace string) []query {
	all := []query{
		// The Secrets that hold users and credentials are never fetched.
		{secretKind, namespace, "type=" + compiled.SecretType},
		{leaseKind, namespace, "metadata.name=" + wiring.OperatorName},
		{endpointKind, namespace, ""},
		{wiring.ReferenceGrant, namespace, ""},
	}
	for _, kind := range slices.Concat(ownKinds, []wiring.Kind{
		serviceKind, wiring.Ingress, wiring.IngressClass, wiring.Middleware, wiring.HTTPRoute, wiring.Gateway, wiring.GatewayClass, wiring.SecurityPolicy,
	}) {
		all = append(all, query{kind: kind})
	}
	return all
}

// Gather only lists. It returns the whole cluster or an error, so that what
// could not be read never passes for healthy. Namespace is Sealgate's own.
func Gather(ctx context.Context, config *rest.Config, namespace string) (*Cluster, error) {
	config = rest.CopyConfig(config)
	config.Timeout, config.QPS, config.WarningHandler = requestTimeout, -1, rest.NoWarnings{}
	api, err := dynamic.NewForConfig(config)
	if err != nil {
		return nil, fmt.Errorf("the cluster's configuration is unusable: %w; check KUBECONFIG", err)
	}
	all := queries(namespace)
	lists, errs := make([][]wiring.Stored, len(all)), make([]error, len(all))
	var reading sync.WaitGroup
	for i, q := range all {
		reading.Go(func() { lists[i], errs[i] = q.run(ctx, api) })
	}
	reading.Wait()
	if err := explain(config.Host, all, errs); err != nil {
		return nil, err
	}
	found := objects{}
	for i, q := range all {
		if errs[i] == nil {
			found[q.kind] = lists[i]
		}
	}
	return newCluster(found, namespace)
}

func (q query) run(ctx context.Context, api dynamic.Interface) (items []wiring.Stored, err error) {
	options := metav1.ListOptions{FieldSelector: q.fields, Limit: pageSize}
	for {
		page, err := api.Resource(q.kind.GroupVersionResource).Namespace(q.namespace).List(ctx, options)
		if err != nil {
			return nil, err
		}
		for i := range page.Items {
			items = append(items, &page.Items[i])
		}
		if options.Continue = page.GetContinue(); options.Continue == "" {
			return items, nil
		}
	}
}

// explain makes one error of the queries'. A proxy's CRD may be absent.
func explain(server string, all []query, errs []error) error {
	if parsed, err := url.Parse(server); err == nil && parsed.User != nil {
		server = parsed.Redacted()
	}
	server = strings.TrimSuffix(server, "/")
	var missing []string
	forbidden := map[string][]string{}
	for i, err := range errs {
		switch name := all[i].kind.GroupResource().String(); {
		case err == nil:
		case apierrors.IsNotFound(err):
			if slices.Contains(ownKinds, all[i].kind) {
				missing = append(missing, name)
			}
		case apierrors.IsForbidden(err):
			forbidden[all[i].namespace] = append(forbidden[all[i].namespace], name)
		case apierrors.IsUnauthorized(err):
			return fmt.Errorf("the cluster at %s refuses your credentials: renew them, or check KUBECONFIG", server)
		default:
			if failed, ok := errors.AsType[*url.Error](err); ok {
				return fmt.Errorf("cannot reach the cluster at %s: %w; check KUBECONFIG", server, failed.Err)
			}
			return fmt.Errorf("cannot list %s at %s: %w", name, server, err)
		}
	}
	if len(missing) > 0 {
		return fmt.Errorf("the cluster at %s has no CRD for %s: install the Helm chart, or run kubectl apply -f config/crd", server, strings.Join(missing, ", "))
	}
	if len(forbidden) == 0 {
		return nil
	}
	text := "nothing was checked, because you lack rights; use an admin's kubeconfig, or get the right to list:"
	for _, namespace := range slices.Sorted(maps.Keys(forbidden)) {
		where := "across the cluster"
		if namespace != "" {
			where = "in namespace " + namespace
		}
		text += "\n  " + where + ": " + strings.Join(forbidden[namespace], ", ")
	}
	return errors.New(text)
}

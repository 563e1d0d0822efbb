package doctor

import (
	"errors"
	"fmt"
	"slices"

	coordinationv1 "k8s.io/api/coordination/v1"
	corev1 "k8s.io/api/core/v1"
	discoveryv1 "k8s.io/api/discovery/v1"
	gatewayv1 "sigs.k8s.io/gateway-api/apis/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/envoygateway"
	"github.com/sealgate/sealgate/controllers/wiring/routes"
	"github.com/sealgate/sealgate/controllers/wiring/traefik"
	"github.com/sealgate/sealgate/internal/compiled"
)

// objects has an entry for each kind that the cluster serves.
type objects map[wiring.Kind][]wiring.Stored

func (o objects) Served(kind wiring.Kind) bool {
	_, served := o[kind]
	return served
}

func (o objects) Get(kind wiring.Kind, namespace, name string) wiring.Stored {
	return first(o[kind], func(s wiring.Stored) bool { return s.GetName() == name && s.GetNamespace() == namespace })
}

// Cluster is all that an examination goes by.
type Cluster struct {
	objects objects

	// resources has every kind. The next three lists have more of each.
	resources []*resource
	realms    []*v1alpha1.Realm
	keyStores []*v1alpha1.KeyStore
	policies  []*v1alpha1.AuthPolicy

	// inForce is what the servers read, and unreadable what they cannot.
	inForce    map[compiled.Ref]compiled.Object
	unreadable map[compiled.Ref]error

	routes           []*routes.Route
	middlewares      []*traefik.Existing
	securityPolicies []*envoygateway.Existing
	grants           []*gatewayv1.ReferenceGrant

	services  []*corev1.Service
	endpoints []*discoveryv1.EndpointSlice
	leases    []*coordinationv1.Lease
}

func newCluster(found objects, namespace string) (*Cluster, error) {
	c := &Cluster{objects: found, inForce: map[compiled.Ref]compiled.Object{}, unreadable: map[compiled.Ref]error{}}
	var secrets []*corev1.Secret
	errs := []error{
		decodeAll(found[realmKind], &c.realms), decodeAll(found[keyStoreKind], &c.keyStores), decodeAll(found[authPolicyKind], &c.policies),
		decodeAll(found[wiring.Middleware], &c.middlewares), decodeAll(found[wiring.SecurityPolicy], &c.securityPolicies),
		decodeAll(found[wiring.ReferenceGrant], &c.grants), decodeAll(found[serviceKind], &c.services),
		decodeAll(found[endpointKind], &c.endpoints), decodeAll(found[leaseKind], &c.leases), decodeAll(found[secretKind], &secrets),
	}
	var resources []*sharedFields
	for _, kind := range ownKinds {
		errs = append(errs, decodeAll(found[kind], &resources))
	}
	for _, r := range resources {
		c.resources = append(c.resources, &resource{r, compiled.RefOf(r.Kind, r.Namespace, r.Name, namespace)})
	}
	for _, secret := range secrets {
		ref, named := compiled.ParseSecretName(secret.Name)
		if object, err := compiled.Decode(secret.Name, secret.Data); err == nil {
			c.inForce[ref] = object
		} else if named {
			c.unreadable[ref] = err
		}
	}
	for _, object := range slices.Concat(found[wiring.Ingress], found[wiring.HTTPRoute]) {
		route, err := routes.Read(found, object)
		c.routes, errs = append(c.routes, route), append(errs, unreadable(object, err))
	}
	return c, errors.Join(errs...)
}

func decodeAll[T any](stored []wiring.Stored, into *[]*T) error {
	for _, object := range stored {
		typed, err := wiring.Decode[T](object)
		if err != nil {
			return unreadable(object, err)
		}
		*into = append(*into, typed)
	}
	return nil
}

func unreadable(object wiring.Stored, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot read %s %s/%s: %w", object.GetKind(), object.GetNamespace(), object.GetName(), err)
}

func (c *Cluster) resource(ref compiled.Ref) *resource {
	return first(c.resources, func(r *resource) bool { return r.ref == ref })
}

func (c *Cluster) service(namespace, name string) *corev1.Service {
	return first(c.services, func(s *corev1.Service) bool { return s.Name == name && s.Namespace == namespace })
}

// first is nil if nothing is wanted.
func first[T any](items []*T, wanted func(*T) bool) *T {
	if i := slices.IndexFunc(items, wanted); i >= 0 {
		return items[i]
	}
	return nil
}

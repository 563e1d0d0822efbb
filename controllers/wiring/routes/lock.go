package routes

import (
	"k8s.io/apimachinery/pkg/types"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/controllers/wiring/envoygateway"
)

// The annotations of a lock.
const (
	WiredToAnnotation    = "sealgate.io/wired-to"
	WiredToUIDAnnotation = "sealgate.io/wired-to-uid"
	// RouteAnnotation names a SecurityPolicy's route, whatever is done to its spec.
	RouteAnnotation = "sealgate.io/route"
)

// LockName names the object that makes the proxy ask about a target, and that
// bears the Mark: an Ingress itself, or an HTTPRoute's SecurityPolicy.
func LockName(target wiring.Target) (kind wiring.Kind, name string) {
	if target.Kind == wiring.HTTPRoute {
		return wiring.SecurityPolicy, envoygateway.SecurityPolicyName(target.Name)
	}
	return wiring.Ingress, target.Name
}

// LockOf is nil if there is no object of that name.
func LockOf(cluster Cluster, target wiring.Target) wiring.Stored {
	kind, name := LockName(target)
	return cluster.Get(kind, target.Namespace, name)
}

// LockedBy is the inverse of LockOf. It is false for a SecurityPolicy that is not Sealgate's.
func LockedBy(lock wiring.Stored) (wiring.Target, bool) {
	if lock.GetKind() == wiring.Ingress.Name {
		return wiring.Target{Kind: wiring.Ingress, Namespace: lock.GetNamespace(), Name: lock.GetName()}, true
	}
	route := lock.GetAnnotations()[RouteAnnotation]
	return wiring.Target{Kind: wiring.HTTPRoute, Namespace: lock.GetNamespace(), Name: route}, lock.GetName() == envoygateway.SecurityPolicyName(route)
}

// Mark says which policy a target is wired to. An app team can write one, so it
// cannot name a namespace. The UID tells a policy that has dropped the target
// from a new one of the same name, which never listed it.
type Mark struct {
	Policy wiring.Policy
	UID    types.UID
}

// MarkOn is zero for a lock that is nil or has none.
func MarkOn(lock wiring.Stored) Mark {
	if lock == nil {
		return Mark{}
	}
	annotations := lock.GetAnnotations()
	policy, _ := wiring.ParsePolicy(lock.GetNamespace() + "/" + annotations[WiredToAnnotation])
	return Mark{policy, types.UID(annotations[WiredToUIDAnnotation])}
}

// Annotations put the mark on a lock.
func (m Mark) Annotations() map[string]string {
	return map[string]string{WiredToAnnotation: m.Policy.Name(), WiredToUIDAnnotation: string(m.UID)}
}

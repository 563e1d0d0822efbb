package envoygateway

import (
	"cmp"
	"slices"

	gatewayv1 "sigs.k8s.io/gateway-api/apis/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/internal/surface"
)

type extAuth struct {
	GRPC              authService `json:"grpc"`
	HTTP              authService `json:"http"`
	FailOpen          bool        `json:"failOpen"`
	ContextExtensions []struct {
		Name  string `json:"name"`
		Value string `json:"value"`
	} `json:"contextExtensions"`
}

type authService struct {
	Path        string `json:"path"`
	BackendRefs []struct {
		Namespace string `json:"namespace"`
		Name      string `json:"name"`
	} `json:"backendRefs"`
}

// Deciding is the SecurityPolicy whose extAuth covers all of a route, or nil. A
// route's own replaces its Gateways', and of several the oldest counts.
func Deciding(route *gatewayv1.HTTPRoute, parents []Parent, policies []*Existing) (deciding *Existing) {
	oldest := func(wanted func(*Existing) bool) (found *Existing) {
		for _, policy := range policies {
			if wanted(policy) && (found == nil || policy.CreationTimestamp.Before(&found.CreationTimestamp)) {
				found = policy
			}
		}
		return found
	}
	switch own := oldest(func(e *Existing) bool { return e.covers(wiring.HTTPRoute, route, func(string) bool { return false }) }); {
	case own != nil && own.Spec.ExtAuth != nil:
		return own
	case own != nil && own.Spec.MergeType == "":
		return nil
	}
	for _, parent := range parents {
		for _, listener := range parent.Listeners() {
			deciding = oldest(func(e *Existing) bool {
				return e.Spec.ExtAuth != nil && e.covers(wiring.Gateway, parent.Gateway, func(section string) bool { return section == string(listener.Name) })
			})
			if deciding == nil {
				return nil
			}
		}
	}
	return deciding
}

// Asks reports whether a Deciding policy calls Sealgate. The AuthPolicy is zero if the host picks it.
func (e *Existing) Asks(service wiring.Service) (policy wiring.Policy, asks bool) {
	auth := e.Spec.ExtAuth
	for _, ref := range slices.Concat(auth.GRPC.BackendRefs, auth.HTTP.BackendRefs) {
		asks = asks || ref.Name == service.Name() && cmp.Or(ref.Namespace, e.Namespace) == service.Namespace()
	}
	policy = wiring.PolicyAt(auth.HTTP.Path, surface.CheckEnvoyPolicyPrefix)
	for _, extension := range auth.ContextExtensions {
		if extension.Name == surface.PolicyExtension {
			policy, _ = wiring.ParsePolicy(extension.Value)
		}
	}
	return policy, asks
}

// Bypass reports a Deciding policy that opens its routes when Sealgate is down.
func (e *Existing) Bypass() *wiring.Obstacle {
	if !e.Spec.ExtAuth.FailOpen {
		return nil
	}
	return wiring.Obstaclef(v1alpha1.ReasonAuthConflict, "SecurityPolicy %s/%s has failOpen, which admits everyone while Sealgate is down: set it to false", e.Namespace, e.Name)
}

// Granted reports whether objects of a kind in a namespace may refer to a Service.
func Granted(grants []*gatewayv1.ReferenceGrant, from wiring.Kind, namespace string, to wiring.Backend) bool {
	return namespace == to.Namespace || slices.ContainsFunc(grants, func(grant *gatewayv1.ReferenceGrant) bool {
		return grant.Namespace == to.Namespace &&
			slices.ContainsFunc(grant.Spec.From, func(f gatewayv1.ReferenceGrantFrom) bool {
				return string(f.Kind) == from.Name && string(f.Namespace) == namespace
			}) &&
			slices.ContainsFunc(grant.Spec.To, func(t gatewayv1.ReferenceGrantTo) bool {
				return t.Kind == "Service" && (t.Name == nil || string(*t.Name) == to.Name)
			})
	})
}

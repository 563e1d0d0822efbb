package envoygateway

import (
	"slices"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	gatewayv1 "sigs.k8s.io/gateway-api/apis/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
)

// Existing is as much of a SecurityPolicy as says what it applies to, and whom it asks.
type Existing struct {
	metav1.ObjectMeta `json:"metadata"`
	Spec              struct {
		TargetRef       reference   `json:"targetRef"`
		TargetRefs      []reference `json:"targetRefs"`
		TargetSelectors []selector  `json:"targetSelectors"`
		ExtAuth         *extAuth    `json:"extAuth"`
		MergeType       string      `json:"mergeType"`
	} `json:"spec"`
	Status gatewayv1.PolicyStatus `json:"status"`
}

type reference struct {
	Kind        string `json:"kind"`
	Name        string `json:"name"`
	SectionName string `json:"sectionName"`
}

type selector struct {
	Kind                 string `json:"kind"`
	metav1.LabelSelector `json:",inline"`
}

// Parent is a Gateway that a route is attached to.
type Parent struct {
	Gateway *gatewayv1.Gateway
	Ref     gatewayv1.ParentReference
}

// Listeners are those of the Gateway's that the route asks for, and that speak HTTP.
func (p Parent) Listeners() []gatewayv1.Listener {
	return slices.DeleteFunc(slices.Clone(p.Gateway.Spec.Listeners), func(l gatewayv1.Listener) bool {
		return p.Ref.SectionName != nil && *p.Ref.SectionName != l.Name || p.Ref.Port != nil && *p.Ref.Port != l.Port ||
			l.Protocol != gatewayv1.HTTPProtocolType && l.Protocol != gatewayv1.HTTPSProtocolType
	})
}

func (p Parent) hasListener(name string) bool {
	return slices.ContainsFunc(p.Listeners(), func(l gatewayv1.Listener) bool { return string(l.Name) == name })
}

// Coexist looks at the SecurityPolicies that are not Sealgate's. Envoy Gateway
// obeys one for each route, so Sealgate's must neither displace one nor lose to
// one. Merge is true if the route inherits one from a Gateway.
//
// A policy counts only in its own namespace. Otherwise any team could keep
// another's route from being wired, with a selector that it has no right to.
func Coexist(route *gatewayv1.HTTPRoute, parents []Parent, policies []*Existing) (merge bool, obstacle *wiring.Obstacle) {
	for _, other := range policies {
		if other.Namespace == route.Namespace && other.Name == SecurityPolicyName(route.Name) {
			continue
		}
		if other.covers(wiring.HTTPRoute, route, func(string) bool { return true }) {
			return false, wiring.Obstaclef(v1alpha1.ReasonAuthConflict,
				"SecurityPolicy %s applies to the route, and Envoy Gateway obeys only one: remove the route from it, and add its other settings to Sealgate's SecurityPolicy %s",
				other.Name, SecurityPolicyName(route.Name))
		}
		for _, parent := range parents {
			if !other.covers(wiring.Gateway, parent.Gateway, parent.hasListener) {
				continue
			}
			if other.Spec.ExtAuth != nil {
				return false, wiring.Obstaclef(v1alpha1.ReasonAuthConflict,
					"SecurityPolicy %s/%s sets extAuth for Gateway %s, and Sealgate does not displace it: move it to the routes that need it",
					other.Namespace, other.Name, parent.Gateway.Name)
			}
			merge = true
		}
	}
	return merge, nil
}

func (e *Existing) covers(kind wiring.Kind, target metav1.Object, usesSection func(string) bool) bool {
	names := func(ref reference) bool {
		return ref.Kind == kind.Name && ref.Name == target.GetName() && (ref.SectionName == "" || usesSection(ref.SectionName))
	}
	selects := func(s selector) bool {
		parsed, err := metav1.LabelSelectorAsSelector(&s.LabelSelector)
		return err == nil && s.Kind == kind.Name && parsed.Matches(labels.Set(target.GetLabels()))
	}
	return e.Namespace == target.GetNamespace() &&
		(names(e.Spec.TargetRef) || slices.ContainsFunc(e.Spec.TargetRefs, names) || slices.ContainsFunc(e.Spec.TargetSelectors, selects))
}

// Refusal passes on Envoy Gateway's verdict, if it has given one against the policy as it is now.
func (e *Existing) Refusal() *wiring.Obstacle {
	for _, ancestor := range e.Status.Ancestors {
		if obstacle := refusal(wiring.SecurityPolicy, e, ancestor.Conditions); obstacle != nil {
			return obstacle
		}
	}
	return nil
}

// RouteRefusal is Refusal for an agent's route.
func RouteRefusal(route *gatewayv1.HTTPRoute) *wiring.Obstacle {
	for _, parent := range route.Status.Parents {
		if obstacle := refusal(wiring.HTTPRoute, route, parent.Conditions); obstacle != nil {
			return obstacle
		}
	}
	return nil
}

func refusal(kind wiring.Kind, object metav1.Object, conditions []metav1.Condition) *wiring.Obstacle {
	bad := map[string]metav1.ConditionStatus{"Accepted": metav1.ConditionFalse, "ResolvedRefs": metav1.ConditionFalse, "Overridden": metav1.ConditionTrue}
	for _, c := range conditions {
		if c.ObservedGeneration == object.GetGeneration() && c.Status == bad[c.Type] {
			return wiring.Obstaclef(v1alpha1.ReasonNotAccepted, "Envoy Gateway says of %s %s: %s: %.400s", kind.Name, object.GetName(), c.Reason, c.Message)
		}
	}
	return nil
}

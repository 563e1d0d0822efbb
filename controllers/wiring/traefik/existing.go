package traefik

import (
	"slices"
	"strings"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/internal/surface"
)

// Existing is as much of a Middleware as says whom it asks.
type Existing struct {
	metav1.ObjectMeta `json:"metadata"`
	Spec              struct {
		ForwardAuth struct {
			Address             string   `json:"address"`
			TrustForwardHeader  bool     `json:"trustForwardHeader"`
			AuthResponseHeaders []string `json:"authResponseHeaders"`
		} `json:"forwardAuth"`
		Chain map[string]any `json:"chain"`
	} `json:"spec"`
}

// SafeNaming reports whether an IngressClass says that its Traefik runs with that option.
func SafeNaming(class metav1.Object) bool {
	return class.GetAnnotations()[v1alpha1.TraefikSafeNamingAnnotation] == "true"
}

// Listed is what an Ingress's list of middlewares comes to.
type Listed struct {
	// Check is the first that asks Sealgate, or nil.
	Check *Existing
	// Missing is one that does not exist, for which Traefik drops the route.
	Missing string
	// Opaque is a chain, or one from another provider. It might ask Sealgate.
	Opaque string
}

// Resolve looks up the entries of an Ingress's MiddlewaresAnnotation.
func Resolve(list string, safeNaming bool, middlewares []*Existing) (listed Listed) {
	for _, entry := range split(list) {
		i := slices.IndexFunc(middlewares, func(m *Existing) bool { return referenceTo(m.Namespace, m.Name, safeNaming) == entry })
		switch {
		case i < 0 && strings.HasSuffix(entry, provider):
			listed.Missing = entry
		case i < 0 || middlewares[i].Spec.Chain != nil:
			listed.Opaque = entry
		case listed.Check == nil && !middlewares[i].Asked().IsZero():
			listed.Check = middlewares[i]
		}
	}
	return listed
}

// Asked is the policy that the Middleware has checked, or zero.
func (e *Existing) Asked() wiring.Policy {
	return wiring.PolicyAt(e.Spec.ForwardAuth.Address, surface.CheckForwardedPrefix)
}

// Bypass reports a setting with which a client can mislead the check or the app.
func (e *Existing) Bypass() *wiring.Obstacle {
	name := "Middleware " + e.Namespace + "/" + e.Name
	if e.Spec.ForwardAuth.TrustForwardHeader {
		return wiring.Obstaclef(v1alpha1.ReasonAuthConflict, "%s has trustForwardHeader, so a client could choose the path that is checked: set it to false", name)
	}
	return wiring.Forgeable("authResponseHeaders of "+name, e.Spec.ForwardAuth.AuthResponseHeaders)
}

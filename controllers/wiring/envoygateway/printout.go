package envoygateway

import (
	"fmt"
	"strings"

	"k8s.io/apimachinery/pkg/util/validation"
	gatewayv1 "sigs.k8s.io/gateway-api/apis/v1"

	"github.com/sealgate/sealgate/controllers/wiring"
)

// Printout is a site's wiring, for an HTTPRoute with these parents.
func Printout(service wiring.Service, site wiring.Site, route string, parents []gatewayv1.ParentReference, merge bool) wiring.Printout {
	return wiring.Printout{Policy: site.Policy, Objects: append([]wiring.Object{
		CheckGrant(service, site.Policy),
		PortalGrant(service, site.Policy),
		SecurityPolicy(service, site.Policy, route, merge),
	}, Agents(service, site, route, parents)...)}
}

// ParseParent reads a Gateway's NAMESPACE/NAME, or NAMESPACE/NAME/LISTENER.
func ParseParent(text string) (gatewayv1.ParentReference, error) {
	namespace, rest, _ := strings.Cut(text, "/")
	name, listener, hasListener := strings.Cut(rest, "/")
	if len(validation.IsDNS1123Label(namespace))+len(validation.IsDNS1123Subdomain(name)) > 0 || hasListener && len(validation.IsDNS1123Subdomain(listener)) > 0 {
		return gatewayv1.ParentReference{}, fmt.Errorf("%q is not a Gateway's NAMESPACE/NAME or NAMESPACE/NAME/LISTENER, such as infra/public", text)
	}
	parent := gatewayv1.ParentReference{
		Group: new(gatewayv1.Group(wiring.GatewayGroup)), Kind: new(gatewayv1.Kind(wiring.Gateway.Name)),
		Namespace: new(gatewayv1.Namespace(namespace)), Name: gatewayv1.ObjectName(name),
	}
	if hasListener {
		parent.SectionName = new(gatewayv1.SectionName(listener))
	}
	return parent, nil
}

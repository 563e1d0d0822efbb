package envoygateway

import (
	"regexp"
	"strings"

	"k8s.io/utils/ptr"
	gatewayv1 "sigs.k8s.io/gateway-api/apis/v1"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/internal/surface"
)

// maxPattern is the Gateway API's limit for a path match.
const maxPattern = 1024

// agentPattern matches the agent's paths, and is longer than rival, because Envoy
// Gateway tries the longest expression first. The padding repeats the last slash
// in a character class, which changes neither the matches nor the compiled size.
func agentPattern(rival int) string {
	stem := regexp.QuoteMeta(strings.TrimSuffix(surface.AgentPrefix, "/"))
	if plain := stem + "/.*"; len(plain) > rival {
		return plain
	}
	slashes := min(rival+1, maxPattern) - len(stem+"[].*")
	return stem + "[" + strings.Repeat("/", max(slashes, 1)) + "].*"
}

func longestPattern(routes ...*gatewayv1.HTTPRoute) (longest int) {
	for _, route := range routes {
		for _, rule := range route.Spec.Rules {
			for _, match := range rule.Matches {
				if path := match.Path; path != nil && ptr.Deref(path.Type, "") == gatewayv1.PathMatchRegularExpression {
					longest = max(longest, len(ptr.Deref(path.Value, "")))
				}
			}
		}
	}
	return longest
}

// Shadows reports a route with an expression that the agent's cannot be longer than.
func Shadows(route *gatewayv1.HTTPRoute) *wiring.Obstacle {
	if longestPattern(route) < maxPattern {
		return nil
	}
	return wiring.Obstaclef(v1alpha1.ReasonInvalidTarget, "it has a regular expression of %d bytes or more, which could take %s: shorten it", maxPattern, surface.AgentPrefix)
}

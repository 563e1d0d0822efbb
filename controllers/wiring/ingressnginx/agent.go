package ingressnginx

import (
	"strings"

	networkingv1 "k8s.io/api/networking/v1"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/internal/surface"
)

// Agent routes /.sealgate/ on a host to the portal, ahead of the paths of the apps' Ingresses.
func Agent(service wiring.Service, class string, host wiring.Host, apps ...*networkingv1.Ingress) wiring.Object {
	annotations := map[string]string{
		prefix + "enable-global-auth": "false",
		// The callback's reply holds both a cookie and a URL of up to 3 KB each.
		prefix + "proxy-buffer-size": "8k",
	}
	path := surface.AgentPrefix
	// Regular expressions are tried longest first, so one such as /((?!api).*) would
	// take the agent's requests. Each "/*" makes the path longer and matches nothing more.
	if missing := longestPattern(host, apps) + 1 - len(path); missing > 0 {
		path += strings.Repeat("/*", (missing+1)/2)
		annotations[prefix+"use-regex"] = "true"
	}
	agent := wiring.AgentIngress(service, class, host, path)
	agent.Annotations = annotations
	return agent
}

// longestPattern is 0 unless the host's paths are regular expressions, which one Ingress decides for all.
func longestPattern(host wiring.Host, apps []*networkingv1.Ingress) int {
	longest, patterns := 0, false
	for _, app := range apps {
		for _, rule := range app.Spec.Rules {
			if rule.Host != host.String() || rule.HTTP == nil {
				continue
			}
			patterns = patterns || isTrue(app.Annotations, "use-regex") || app.Annotations[prefix+"rewrite-target"] != ""
			for _, path := range rule.HTTP.Paths {
				// ingress-nginx adds a slash to a prefix.
				longest = max(longest, len(path.Path)+len("/"))
			}
		}
	}
	if !patterns {
		return 0
	}
	return longest
}

package traefik

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/internal/surface"
)

// agentPriority is far above Traefik's default, which is the length of the rule.
const agentPriority = "1000000000"

var plainName = regexp.MustCompile(`^[A-Za-z0-9][-_.@A-Za-z0-9]{0,319}$`)

// Router is what the agent's router must share with the app's.
type Router struct {
	entryPoints []string
	tls         bool
	// With differing options on one host, Traefik would fall back to its defaults for both.
	tlsOptions string
}

// NewRouter checks its values, which an app team chose and which end up in Sealgate's namespace.
func NewRouter(entryPoints []string, tls bool, tlsOptions string) (Router, error) {
	for _, name := range entryPoints {
		if !plainName.MatchString(name) {
			return Router{}, fmt.Errorf("%.80q is not the name of an entry point, such as websecure", name)
		}
	}
	if tlsOptions != "" && !plainName.MatchString(tlsOptions) {
		return Router{}, fmt.Errorf("%.80q is not a reference to TLS options, such as shop-strict@kubernetescrd", tlsOptions)
	}
	return Router{slices.Compact(slices.Sorted(slices.Values(entryPoints))), tls || tlsOptions != "", tlsOptions}, nil
}

// RouterOf reads an Ingress's annotations. Like Traefik, it ignores the case of their last parts.
func RouterOf(annotations map[string]string) (Router, error) {
	settings, tls := map[string]string{}, false
	for key, value := range annotations {
		if name, ok := strings.CutPrefix(strings.ToLower(key), prefix); ok {
			settings[name] = max(settings[name], value)
			tls = tls || strings.HasPrefix(name, "tls.")
		}
	}
	if value, set := settings["tls"]; set {
		tls = strings.EqualFold(value, "true")
	}
	return NewRouter(split(settings["entrypoints"]), tls, settings["tls.options"])
}

// Flags give the router to "sealgate proxy-config traefik".
func (r Router) Flags() (flags []string) {
	if len(r.entryPoints) > 0 {
		flags = append(flags, "--entrypoints", strings.Join(r.entryPoints, ","))
	}
	if r.tls {
		flags = append(flags, "--tls")
	}
	if r.tlsOptions != "" {
		flags = append(flags, "--tls-options", r.tlsOptions)
	}
	return flags
}

// Agent routes /.sealgate/ on a host to the portal.
func Agent(service wiring.Service, class string, host wiring.Host, router Router) wiring.Object {
	entryPoints := strings.Join(router.entryPoints, ",")
	agent := wiring.AgentIngress(service, class, host, surface.AgentPrefix, entryPoints, fmt.Sprint(router.tls), router.tlsOptions)
	agent.Annotations = map[string]string{prefix + "priority": agentPriority}
	if entryPoints != "" {
		agent.Annotations[prefix+"entrypoints"] = entryPoints
	}
	if router.tls {
		agent.Annotations[prefix+"tls"] = "true"
	}
	if router.tlsOptions != "" {
		agent.Annotations[prefix+"tls.options"] = router.tlsOptions
	}
	return agent
}

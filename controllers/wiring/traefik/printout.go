package traefik

import "github.com/sealgate/sealgate/controllers/wiring"

// Printout is a site's wiring, for an Ingress of the class.
func Printout(service wiring.Service, site wiring.Site, class string, router Router, safeNaming bool) wiring.Printout {
	printout := wiring.Printout{
		Policy:      site.Policy,
		Annotations: map[string]string{MiddlewaresAnnotation: Reference(service, site.Policy, safeNaming)},
		Note:        "If it lists middlewares already, put this one before any that rewrites the path.",
		Objects:     []wiring.Object{Middleware(service, site.Policy, site.BasicAuth)},
	}
	for _, host := range site.Hosts {
		printout.Objects = append(printout.Objects, Agent(service, class, host, router))
	}
	return printout
}

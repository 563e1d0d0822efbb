package ingressnginx

import "github.com/sealgate/sealgate/controllers/wiring"

// Printout is a site's wiring, for an Ingress of the class. Secure is as for Annotations.
func Printout(service wiring.Service, site wiring.Site, class string, secure bool) (wiring.Printout, error) {
	annotations, err := Annotations(service, site.Policy, secure)
	if err != nil {
		return wiring.Printout{}, err
	}
	if site.BasicAuth {
		PassPassword(annotations)
	}
	printout := wiring.Printout{Policy: site.Policy, Annotations: annotations}
	for _, host := range site.Hosts {
		printout.Objects = append(printout.Objects, Agent(service, class, host))
	}
	return printout, nil
}

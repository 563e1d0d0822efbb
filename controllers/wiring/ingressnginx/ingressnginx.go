// Package ingressnginx connects an Ingress on kubernetes/ingress-nginx to Sealgate.
package ingressnginx

import (
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/internal/surface"
)

// Controller is the spec.controller of its IngressClass.
const Controller = "k8s.io/ingress-nginx"

const (
	prefix          = "nginx.ingress.kubernetes.io/"
	authURL         = prefix + "auth-url"
	authSignIn      = prefix + "auth-signin"
	responseHeaders = prefix + "auth-response-headers"
	alwaysSetCookie = prefix + "auth-always-set-cookie"
)

// acceptedURL is what ingress-nginx's own validation admits. It skips an update
// with any other auth-url, and goes on serving the version without one.
var acceptedURL = regexp.MustCompile(`^[-._~a-zA-Z0-9/:?&=$]+$`)

// Annotations protect an Ingress. Secure is whether the Realm's portalURL is
// https: behind a balancer that ends TLS, nginx's own scheme is not the browser's.
func Annotations(service wiring.Service, policy wiring.Policy, secure bool) (map[string]string, error) {
	annotations := fixedAnnotations(secure)
	annotations[authURL] = service.CheckURL(surface.CheckNginxPrefix + policy.String() + "?" + surface.IngressNginxQuery)
	for _, key := range []string{authURL, authSignIn} {
		if _, err := url.Parse(annotations[key]); err != nil || !acceptedURL.MatchString(annotations[key]) {
			return nil, fmt.Errorf("ingress-nginx would not accept %q as %s", annotations[key], key)
		}
	}
	return annotations, nil
}

// PassPassword changes Annotations for a policy with basicAuth. Any other would lose the client's own Authorization.
func PassPassword(annotations map[string]string) {
	annotations[responseHeaders] += "," + surface.HeaderAuthorization
}

func fixedAnnotations(secure bool) map[string]string {
	scheme, identity := "http", surface.IdentityHeaders()
	if secure {
		scheme = "https"
	}
	// A listed header that the check does not send is removed from the request.
	overrides := surface.PathOverrideHeaders()
	return map[string]string{
		authSignIn:      scheme + "://$http_host" + surface.StartPath,
		responseHeaders: strings.Join(slices.Concat(identity[:], overrides[:]), ","),
		// Otherwise a refreshed cookie is lost when the app answers with an error.
		alwaysSetCookie: "true",
	}
}

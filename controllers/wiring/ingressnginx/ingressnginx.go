// Package ingressnginx connects an Ingress on kubernetes/ingress-nginx to Sealgate.
package ingressnginx

import (
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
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
	annotations[authURL] = service.CheckURL(checkPath(policy) + "?" + surface.IngressNginxQuery)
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

func checkPath(policy wiring.Policy) string { return surface.CheckNginxPrefix + policy.String() }

func asks(annotations map[string]string, policy wiring.Policy) bool {
	check, err := url.Parse(annotations[authURL])
	return err == nil && check.Path == checkPath(policy)
}

// Occupied reports auth settings that wanted would overwrite, or could not work
// beside. WiredTo is the policy that the operator wired the Ingress to, if any.
func Occupied(current, wanted map[string]string, wiredTo wiring.Policy) *wiring.Obstacle {
	if _, set := current[prefix+"auth-type"]; set {
		return conflict("auth-type", "asks for a password of its own")
	}
	if asks(current, wiredTo) {
		return nil
	}
	for _, key := range slices.Backward(slices.Sorted(maps.Keys(wanted))) {
		// The value is not quoted, since a URL may hold a password.
		if value, set := current[key]; set && value != wanted[key] {
			return conflict(strings.TrimPrefix(key, prefix), "is someone else's, and Sealgate does not overwrite it")
		}
	}
	return nil
}

// Bypass reports an annotation with which requests can get round the check, or reach it altered.
func Bypass(current map[string]string) *wiring.Obstacle {
	switch {
	case isTrue(current, "ssl-passthrough"):
		return conflict("ssl-passthrough", "hides the requests from nginx")
	case isTrue(current, "canary"):
		return wiring.Obstaclef(v1alpha1.ReasonInvalidTarget, "a canary has the auth settings of its main Ingress, and its own are ignored: name the main Ingress instead")
	case strings.TrimSpace(current[prefix+"satisfy"]) == "any":
		return conflict("satisfy", `is "any", which admits allowed addresses unchecked`)
	case current[prefix+"default-backend"] != "" && catchesRefusals(current[prefix+"custom-http-errors"]):
		return wiring.Obstaclef(v1alpha1.ReasonAuthConflict,
			"the annotation %scustom-http-errors sends refused requests to the default-backend, with the client's own X-Auth- headers: take 401, 403 and 500 off its list", prefix)
	}
	for _, name := range []string{"auth-cache-key", "auth-keepalive", "auth-proxy-set-headers", "auth-signin-redirect-param", "auth-snippet"} {
		if _, set := current[prefix+name]; set {
			return conflict(name, "changes how Sealgate is asked")
		}
	}
	// Sealgate has no use for either, so no value is worth telling from one such as $request_uri.
	for _, name := range []string{"auth-cache-duration", "auth-request-redirect"} {
		if _, set := current[prefix+name]; set {
			return conflict(name, "makes ingress-nginx drop auth-url if it dislikes the value")
		}
	}
	return nil
}

// catchesRefusals counts 500, which is nginx's answer while Sealgate is down.
func catchesRefusals(codes string) bool {
	return slices.ContainsFunc(strings.Split(codes, ","), func(text string) bool {
		code, _ := strconv.Atoi(strings.TrimSpace(text))
		return code == http.StatusUnauthorized || code == http.StatusForbidden || code == http.StatusInternalServerError
	})
}

// Unwire lists the annotations to remove. Under someone else's auth-url it
// leaves those whose values are not Sealgate's.
func Unwire(current map[string]string, wiredTo wiring.Policy) (keys []string) {
	secure, plain := fixedAnnotations(true), fixedAnnotations(false)
	// Between them, the two now have every value that Sealgate writes.
	PassPassword(plain)
	for _, key := range []string{authURL, authSignIn, responseHeaders, alwaysSetCookie} {
		value := current[key]
		if value != "" && (asks(current, wiredTo) || value == secure[key] || value == plain[key]) {
			keys = append(keys, key)
		}
	}
	return keys
}

func conflict(name, problem string) *wiring.Obstacle {
	return wiring.Obstaclef(v1alpha1.ReasonAuthConflict, "the annotation %s%s %s: remove it", prefix, name, problem)
}

func isTrue(annotations map[string]string, name string) bool {
	value, _ := strconv.ParseBool(annotations[prefix+name])
	return value
}

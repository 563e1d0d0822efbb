package ingressnginx

import (
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/sealgate/sealgate/api/v1alpha1"
	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/internal/surface"
)

// Asked is the policy that an Ingress's annotations have checked, or zero.
func Asked(current map[string]string) wiring.Policy {
	return wiring.PolicyAt(current[authURL], surface.CheckNginxPrefix)
}

// IsCanary reports whether an Ingress has the auth settings of another.
func IsCanary(current map[string]string) bool { return isTrue(current, "canary") }

// Incomplete reports what is missing beside an auth-url that asks Sealgate.
func Incomplete(current map[string]string) *wiring.Obstacle {
	if !strings.Contains(current[authSignIn], surface.StartPath) {
		return wiring.Obstaclef(v1alpha1.ReasonAuthConflict, "the annotation %s does not lead to %s, so browsers are not sent to sign in: restore it", authSignIn, surface.StartPath)
	}
	return wiring.Forgeable("the annotation "+responseHeaders, strings.Split(current[responseHeaders], ","))
}

func asks(annotations map[string]string, policy wiring.Policy) bool {
	return !policy.IsZero() && Asked(annotations) == policy
}

// Occupied reports auth settings that wanted would overwrite, or could not work
// beside. WiredTo is the policy that the operator wired the Ingress to, if any.
func Occupied(current, wanted map[string]string, wiredTo wiring.Policy) *wiring.Obstacle {
	// Merely removing the annotation would open the route until the operator acts.
	occupied := func(key, problem string) *wiring.Obstacle {
		return wiring.Obstaclef(v1alpha1.ReasonAuthConflict,
			`the annotation %s %s: replace it, in one apply, with those that "sealgate proxy-config ingress-nginx --policy %s" prints`, key, problem, Asked(wanted))
	}
	if _, set := current[prefix+"auth-type"]; set {
		return occupied(prefix+"auth-type", "asks for a password of its own")
	}
	if asks(current, wiredTo) {
		return nil
	}
	for _, key := range slices.Backward(slices.Sorted(maps.Keys(wanted))) {
		// The value is not quoted, since a URL may hold a password.
		if value, set := current[key]; set && value != wanted[key] {
			return occupied(key, "is someone else's, and Sealgate does not overwrite it")
		}
	}
	return nil
}

// Bypass reports an annotation with which requests can get round the check, or reach it altered.
func Bypass(current map[string]string) *wiring.Obstacle {
	switch {
	case isTrue(current, "ssl-passthrough"):
		return conflict("ssl-passthrough", "hides the requests from nginx")
	case IsCanary(current):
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

// Package traefik connects an Ingress on Traefik v3 to Sealgate.
package traefik

import (
	"slices"
	"strings"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/internal/surface"
)

// Controller is the spec.controller of its IngressClass.
const Controller = "traefik.io/ingress-controller"

const (
	prefix = "traefik.ingress.kubernetes.io/router."
	// MiddlewaresAnnotation lists an Ingress's middlewares, in the order in which they run.
	MiddlewaresAnnotation = prefix + "middlewares"

	provider = "@kubernetescrd"

	// After an upgrade to h2c, further requests would go unchecked. Traefik passes one on
	// before v3.7.13 and hides it from the check, but an app must refuse it without this header.
	h2cSettings = "HTTP2-Settings"
)

// Middleware asks the check about a policy. It lives in Sealgate's namespace.
func Middleware(service wiring.Service, policy wiring.Policy, basicAuth bool) wiring.Object {
	identity, overrides := surface.IdentityHeaders(), surface.PathOverrideHeaders()
	headers := slices.Concat(identity[:], []string{"Cookie"}, overrides[:], []string{h2cSettings})
	if basicAuth {
		headers = append(headers, surface.HeaderAuthorization)
	}
	return wiring.Object{
		Kind:      wiring.Middleware,
		Namespace: service.Namespace(),
		Name:      middlewareName(policy),
		Spec: wiring.Fields{"forwardAuth": wiring.Fields{
			"address": service.CheckURL(surface.CheckForwardedPrefix + policy.String()),
			// Otherwise a client's X-Forwarded-Uri could choose the path that is checked.
			"trustForwardHeader": false,
			// Each is removed from the request, and then set if the check sends it.
			"authResponseHeaders": headers,
			"addAuthCookiesToResponse": []string{
				surface.HostCookiePrefix + surface.AppCookie, surface.SecureCookiePrefix + surface.AppCookie, surface.AppCookie,
			},
		}},
	}
}

// middlewareName has no hyphen. Traefik knows a Middleware as NAMESPACE-NAME, so
// sealgate/shop-web could be shadowed by a Middleware web in a namespace sealgate-shop.
func middlewareName(policy wiring.Policy) string { return "sealgate" + wiring.Digest(policy.String()) }

// Reference is how an Ingress names the policy's Middleware. SafeNaming is Traefik's option of that name.
func Reference(service wiring.Service, policy wiring.Policy, safeNaming bool) string {
	return referenceTo(service.Namespace(), middlewareName(policy), safeNaming)
}

func referenceTo(namespace, name string, safeNaming bool) string {
	if safeNaming {
		return namespace + "_" + name + provider
	}
	words := strings.FieldsFunc(namespace+"-"+name, func(r rune) bool { return r == '-' || r == '.' })
	return strings.Join(words, "-") + provider
}

// Wire adds reference to a list of middlewares. It goes first, so that the check
// sees the path before any rewrite, unless the list has a place for it already:
// its own, or that of wiredTo, the policy that the Ingress was wired to before.
func Wire(list, reference string, wiredTo wiring.Policy) string {
	before := split(list)
	var after []string
	for _, entry := range before {
		if entry != reference && !refersTo(entry, wiredTo) {
			after = append(after, entry)
		} else if !slices.Contains(after, reference) {
			after = append(after, reference)
		}
	}
	if !slices.Contains(after, reference) {
		after = slices.Insert(after, 0, reference)
	}
	if slices.Equal(before, after) {
		return list
	}
	return strings.Join(after, ",")
}

// Unwire returns the list without the policy's Middleware, and whether it was there.
func Unwire(list string, wiredTo wiring.Policy) (rest string, found bool) {
	before := split(list)
	after := slices.DeleteFunc(slices.Clone(before), func(entry string) bool { return refersTo(entry, wiredTo) })
	return strings.Join(after, ","), len(after) < len(before)
}

func refersTo(entry string, policy wiring.Policy) bool {
	return strings.HasSuffix(entry, middlewareName(policy)+provider)
}

func split(list string) (entries []string) {
	for entry := range strings.SplitSeq(list, ",") {
		if entry = strings.TrimSpace(entry); entry != "" {
			entries = append(entries, entry)
		}
	}
	return entries
}

package nginx

import (
	"fmt"
	"slices"
	"strings"
	"text/template"

	"github.com/sealgate/sealgate/controllers/wiring"
	"github.com/sealgate/sealgate/internal/surface"
)

// names gives the templates Sealgate's routes, headers and cookies.
var names = template.FuncMap{
	"agentPrefix":          constant(surface.AgentPrefix),
	"deniedPath":           constant(surface.DeniedPath),
	"checkPrefix":          constant(surface.CheckNginxPrefix),
	"originalURL":          constant(surface.HeaderOriginalURL),
	"originalMethod":       constant(surface.HeaderOriginalMethod),
	"originalURI":          constant(surface.HeaderOriginalURI),
	"realIP":               constant(surface.HeaderRealIP),
	"clientCert":           constant(surface.HeaderClientCertificate),
	"reason":               constant(surface.HeaderReason),
	"authorization":        constant(surface.HeaderAuthorization),
	"replaceAuthorization": constant(surface.HeaderReplaceAuthorization),
	"identity":             surface.IdentityHeaders,
	"ownCookie": constant(fmt.Sprintf("(?:%s|%s)?(?:%s|%s)",
		surface.HostCookiePrefix, surface.SecureCookiePrefix, surface.AppCookie, surface.NonceCookie)),

	"fromReply":     func(header string) string { return "$upstream_http_" + snake(header) },
	"saved":         func(header string) string { return "$sealgate_" + snake(header[strings.LastIndex(header, "-")+1:]) },
	"cookieFilters": cookieFilters,
	"hasLongName":   hasLongName,
}

func constant(value string) func() string { return func() string { return value } }

func snake(header string) string { return strings.ReplaceAll(strings.ToLower(header), "-", "_") }

// cookieFilter is a map that removes one cookie, as nginx has no global replace.
type cookieFilter struct{ From, To string }

// cookieFilters are enough for a host cookie, a nonce and two Domain cookies.
func cookieFilters() []cookieFilter {
	return []cookieFilter{
		{"$http_cookie", "$sealgate_c1"},
		{"$sealgate_c1", "$sealgate_c2"},
		{"$sealgate_c2", "$sealgate_c3"},
		{"$sealgate_c3", "$sealgate_c4"},
	}
}

// hasLongName reports whether a host overflows nginx's usual hash bucket of 64 bytes.
func hasLongName(hosts []wiring.Host) bool {
	return slices.ContainsFunc(hosts, func(host wiring.Host) bool { return len(host.String()) > 46 })
}

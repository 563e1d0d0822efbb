package check

import (
	"strings"

	"github.com/sealgate/sealgate/internal/surface"
)

// appCookies is the Cookie header without Sealgate's own, which the app could replay.
func (r *Request) appCookies() string {
	if !strings.Contains(r.cookies, surface.AppCookie) {
		return r.cookies
	}
	kept := make([]string, 0, 16)
	for pair := range strings.SplitSeq(r.cookies, ";") {
		if name, _, _ := strings.Cut(pair, "="); !isOwnCookie(strings.Trim(name, " \t")) {
			kept = append(kept, pair)
		}
	}
	return strings.Trim(strings.Join(kept, ";"), "; \t")
}

func isOwnCookie(name string) bool {
	name, prefixed := strings.CutPrefix(name, surface.HostCookiePrefix)
	if !prefixed {
		name = strings.TrimPrefix(name, surface.SecureCookiePrefix)
	}
	return name == surface.AppCookie || name == surface.NonceCookie
}

//go:build e2e

package wiring_test

import (
	"fmt"
	"strings"

	"github.com/sealgate/sealgate/controllers/wiring"
)

// The Realm allows no namespace. The wiring follows what the policy asks for,
// and the check then hands the client's own header back.
func testBasicAuth(t team) {
	listed := func(want bool) {
		t.Helper()
		for proxy, headers := range map[string]string{
			"ingress-nginx": t.annotations("web")[nginxPrefix+"auth-response-headers"],
			"Traefik":       fmt.Sprint(t.made(wiring.Middleware, "web")[0].Object["spec"]),
		} {
			if strings.Contains(headers, "Authorization") != want {
				t.Errorf("%s has %s", proxy, headers)
			}
		}
	}
	t.ingress("web", "edge", []string{t.host("a")})
	t.ingress("api", "inner", []string{t.host("b")})
	t.policy("web", everyone+", basicAuth: true", "Ingress/web", "Ingress/api")
	t.await("web", "BasicAuthNotAllowed 2/2", "spec.basicAuth.allowedNamespaces")
	listed(true)
	t.policy("web", everyone, "Ingress/web", "Ingress/api")
	t.await("web", "Compiled 2/2")
	listed(false)
}

package doctor

import (
	"errors"
	"net/url"
	"slices"
	"strings"
	"testing"

	apierrors "k8s.io/apimachinery/pkg/api/errors"

	"github.com/sealgate/sealgate/controllers/wiring"
)

func TestOnlyAProxysMissingCRDIsNoError(t *testing.T) {
	notFound := apierrors.NewNotFound(realmKind.GroupResource(), "")
	for _, c := range []struct {
		kind wiring.Kind
		err  error
		want string
	}{
		{wiring.Middleware, notFound, ""},
		{realmKind, notFound, "has no CRD for realms.sealgate.io"},
		{wiring.Middleware, apierrors.NewForbidden(wiring.Middleware.GroupResource(), "", errors.New("no")), "across the cluster: middlewares.traefik.io"},
		{secretKind, apierrors.NewUnauthorized("no"), "refuses your credentials"},
		{wiring.Gateway, apierrors.NewServiceUnavailable("busy"), "cannot list gateways.gateway.networking.k8s.io"},
		{wiring.Ingress, &url.Error{Err: errors.New("refused")}, "cannot reach the cluster at https://admin:xxxxx@api.example.com: refused"},
	} {
		all := queries("sealgate")
		errs := make([]error, len(all))
		errs[slices.IndexFunc(all, func(q query) bool { return q.kind == c.kind })] = c.err
		err := explain("https://admin:secret@api.example.com/", all, errs)
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: %v: got %v, want %q", c.kind.Name, c.err, err, c.want)
		}
	}
}

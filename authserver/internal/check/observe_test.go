package check

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/authserver/internal/snapshot/snapshottest"
	"github.com/sealgate/sealgate/internal/surface"
)

const onlyOps = "rules: [{allow: {groups: [ops]}}]"

func TestObserveLetsEverythingPassAndTellsNoLies(t *testing.T) {
	eachDialect(t, []string{shopWith("mode: Observe, " + onlyOps)}, func(t *testing.T, r *replica, ask func(visit) reply) {
		asBob := r.signIn(shopHost, bob, true)
		for cookie, user := range map[string]string{r.signIn(shopHost, alice, true): "alice", asBob: "bob", "a=b": "-", asBob[:len(asBob)-4]: "-"} {
			got := ask(visit{headers: []string{"Cookie: " + cookie, "X-Auth-User: root"}})
			if got.status != http.StatusOK || got.header.Get(surface.HeaderUser) != user {
				t.Errorf("%s: got %+v", user, got)
			}
		}
		for want, v := range map[reason.Reason]visit{
			reason.UnknownHost: {host: "blog.example.com"}, reason.ForgedHeader: {headers: []string{"X_Auth_User: root"}},
		} {
			if got := ask(v); got.status != http.StatusForbidden || got.header.Get(surface.HeaderReason) != string(want) {
				t.Errorf("got %+v, want %s", got, want)
			}
		}
		scraped := httptest.NewRecorder()
		r.Metrics.Handler().ServeHTTP(scraped, httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/", nil))
		for _, want := range []string{
			`sealgate_observed_refusals_total{outcome="deny",policy="shop/web",reason="not-allowed"} 1`,
			`sealgate_observed_refusals_total{outcome="sign-in",policy="shop/web",reason="no-cookie"} 1`,
			`sealgate_checks_total{outcome="allow",reason="observed"} 3`,
			`level=INFO msg="checked a request" wouldBe=not-allowed outcome=allow reason=observed user=bob`,
		} {
			if !strings.Contains(scraped.Body.String()+r.logged.String(), want) {
				t.Errorf("neither counted nor logged: %s", want)
			}
		}
		r.wait(time.Hour)
		if got := ask(visit{headers: []string{"Cookie: " + asBob}}); got.header.Get("Set-Cookie") == "" {
			t.Error("an observed user's cookie was not refreshed")
		}
	})
}

func TestAMistakeNeverLeavesAPolicyObserving(t *testing.T) {
	const broken = `rules: [{when: "1", deny: true}]`
	r := newReplica(t)
	for _, step := range []struct {
		spec, asked string
		want        reason.Reason
	}{
		{"mode: Observe, " + broken, "shop/web", reason.InvalidPolicy},
		{"mode: Observe, " + onlyOps, "shop/gone", reason.UnknownPolicy},
		{"mode: Observe, " + broken, "shop/web", reason.Observed},
		{broken, "shop/web", reason.NoCookie},
		{"mode: Observe, " + broken, "shop/web", reason.NoCookie},
	} {
		r.config.SetBroken(r.now, snapshottest.Base, exampleCom, shopWith(step.spec))
		if got := r.Check(&Request{Policy: step.asked, Method: "GET", Authority: shopHost, URI: "/"}); got.Reason != step.want {
			t.Errorf("%s: got %s, want %s", step.spec, got.Reason, step.want)
		}
	}
}

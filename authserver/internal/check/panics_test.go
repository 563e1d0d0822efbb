package check

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/authserver/internal/identity"
	"github.com/sealgate/sealgate/authserver/internal/reason"
	"github.com/sealgate/sealgate/internal/surface"
)

func TestAPanicDeniesOneRequest(t *testing.T) {
	eachDialect(t, []string{shop}, func(t *testing.T, r *replica, ask func(visit) reply) {
		due := visit{headers: []string{"Cookie: " + r.signIn(shopHost, alice, true)}}
		r.wait(time.Hour)
		r.Seen = func(identity.SignInID, time.Time, time.Time) { panic("a secret") }

		got := ask(due)
		if got.status != http.StatusForbidden || got.header.Get(surface.HeaderReason) != string(reason.InternalError) || got.header.Get("X-Auth-User") != "" {
			t.Errorf("got %+v", got)
		}
		if log := r.logged.String(); !strings.Contains(log, "panics_test.go") || strings.Contains(log, "a secret") {
			t.Errorf("the log should have the stack and not the value:\n%s", log)
		}
		if next := ask(visit{uri: "/pub"}); next.status != http.StatusOK {
			t.Errorf("the next check got %+v", next)
		}
	})
}

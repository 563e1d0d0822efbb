//go:build e2e

// Package database_test runs Sealgate on a real PostgreSQL.
package database_test

import (
	"flag"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/postgres"
)

// The portal's tests pass on PostgreSQL too, but take too long for every run.
var suites = flag.String("suites", "internal/store,admin", "packages under authserver, such as internal/portal")

// These packages' tests take their database from storetest, which by default is
// SQLite. They are internal to authserver, so they are run rather than imported.
func TestTheSuitesPassOnPostgreSQL(t *testing.T) {
	t.Parallel()
	server := postgres.Start(t)
	for _, pkg := range strings.Split(*suites, ",") {
		url := server.NewDatabase(t, strings.TrimPrefix(pkg, "internal/"))
		cmd := exec.CommandContext(t.Context(), "go", "test", "-tags=e2e,postgres", "-vet=off", "-count=1", "-timeout=5m", "../../authserver/"+pkg)
		cmd.Env = append(os.Environ(), "SEALGATE_TEST_POSTGRES="+url)
		output, err := cmd.CombinedOutput()
		if t.Logf("%s", output); err != nil {
			t.Errorf("%s: %v", pkg, err)
		}
		if count(t, url, `SELECT count(*) FROM pg_tables WHERE tablename = 'sign_ins'`) == 0 {
			t.Errorf("%s did not use PostgreSQL", pkg)
		}
	}
	if strings.Contains(server.Log(), "deadlock detected") {
		t.Error("PostgreSQL had to break a deadlock")
	}
}

func count(t *testing.T, url, query string) (n int) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	expect.NoError(t, err)
	defer conn.Close(t.Context())
	expect.NoError(t, conn.QueryRow(t.Context(), query).Scan(&n))
	return n
}

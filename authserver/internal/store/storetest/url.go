package storetest

import (
	"database/sql"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sealgate/sealgate/authserver/internal/token"
)

// postgresURL has a query. test/database sets it, to run tests on the PostgreSQL that it starts.
var postgresURL = os.Getenv("SEALGATE_TEST_POSTGRES")

// URL names a database with nothing in it: a new file, or a new schema in PostgreSQL.
func URL(t testing.TB) string {
	t.Helper()
	if postgresURL == "" {
		return sqliteURL(t)
	}
	schema, db := "test_"+strings.ToLower(string(token.New())), SQL(t, postgresURL)
	defer db.Close()
	if _, err := db.ExecContext(t.Context(), `CREATE SCHEMA `+schema); err != nil {
		t.Fatal(err)
	}
	return postgresURL + "&search_path=" + schema
}

func sqliteURL(t testing.TB) string { return "sqlite:" + filepath.Join(t.TempDir(), "sealgate.db") }

// SQL opens a database behind the store's back, until the test ends.
func SQL(t testing.TB, url string) *sql.DB {
	t.Helper()
	driver := "pgx"
	if path, ok := strings.CutPrefix(url, "sqlite:"); ok {
		driver, url = "sqlite", path
	}
	db, err := sql.Open(driver, url)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	return db
}

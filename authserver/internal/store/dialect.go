package store

import "github.com/pressly/goose/v3"

// dialect is all the SQL that differs between the databases. Most of it is empty
// for SQLite, which has one writer at a time.
type dialect struct {
	goose goose.Dialect
	// hasTable asks whether table $1 exists.
	hasTable string
	// nextPosition is an expression over the counter's position.
	nextPosition string
	// skipLocked ends a SELECT of rows to delete, so that the DELETE never waits.
	skipLocked string
	// lockSignIns locks an account's sign-ins in the order of sortedIDs.
	lockSignIns string
	// lockTables keeps other writers out of the tables in %s.
	lockTables string
}

var sqlite = dialect{
	goose:        goose.DialectSQLite3,
	hasTable:     `SELECT EXISTS (SELECT 1 FROM sqlite_schema WHERE name = $1)`,
	nextPosition: `position + 1`,
}

var postgres = dialect{
	goose:    goose.DialectPostgres,
	hasTable: `SELECT EXISTS (SELECT 1 FROM pg_tables WHERE schemaname = current_schema() AND tablename = $1)`,
	// A failover or a recovery can set the counter back under running replicas, which
	// would then skip positions that they think they have read. The clock moves on.
	nextPosition: `GREATEST(position + 1, CAST(EXTRACT(EPOCH FROM clock_timestamp()) * 1000000 AS BIGINT))`,
	skipLocked:   ` FOR UPDATE SKIP LOCKED`,
	lockSignIns:  `SELECT 1 FROM sign_ins WHERE source = $1 AND subject = $2 ORDER BY id COLLATE "C" FOR UPDATE`,
	lockTables:   `LOCK TABLE %s IN EXCLUSIVE MODE`,
}

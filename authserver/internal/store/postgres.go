package store

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"net"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/stdlib"
)

// A replica has at most ten connections. The pools are apart so that writers
// which wait for a lock hold up no reader, and no flood holds up the feed.
const (
	writerConnections = 6
	readerConnections = 3

	connectTimeout = 5 * time.Second
	// connectionLifetime lets a replica follow a name that moves to another server.
	connectionLifetime = 15 * time.Minute
)

const (
	// The store's locking is written for this level, whatever the database's default.
	setUpSession = `SET default_transaction_isolation = 'read committed';`
	noTimeouts   = `SET statement_timeout = 0; SET lock_timeout = 0; SET idle_in_transaction_session_timeout = '10min';`
	// The lock ends with the connection, even if a replica's machine vanishes. Its
	// number is "sealgate" in ASCII.
	lockMigrations = `SET tcp_keepalives_idle = 15; SET tcp_keepalives_interval = 5; SELECT pg_advisory_lock(8315159405228291173);`
)

// timeouts apply unless the URL sets them. The second frees the locks of a
// replica that froze or lost its network, which could hold up every revocation.
var timeouts = map[string]string{"statement_timeout": "10s", "idle_in_transaction_session_timeout": "5s"}

func newPostgres(databaseURL string) (*Store, error) {
	config, err := parsePostgres(databaseURL)
	if err != nil {
		return nil, err
	}
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, connectTimeout)
	params := map[string]string{"application_name": "sealgate", "client_encoding": "UTF8"}
	maps.Copy(params, config.RuntimeParams)
	config.RuntimeParams = params
	// SET rather than parameters of the connection, which a pooler may refuse.
	var limits string
	for name, value := range timeouts {
		if _, set := params[name]; !set {
			limits += fmt.Sprintf(`SET %s = '%s';`, name, value)
		}
	}
	pool := func(open, idle int, setUp string) *sql.DB {
		db := stdlib.OpenDB(*config, stdlib.OptionAfterConnect(func(ctx context.Context, conn *pgx.Conn) error {
			if _, err := conn.Exec(ctx, setUpSession+setUp); err != nil {
				return errors.Join(err, conn.Close(ctx))
			}
			return nil
		}))
		db.SetMaxOpenConns(open)
		db.SetMaxIdleConns(idle)
		db.SetConnMaxLifetime(connectionLifetime)
		return db
	}
	return &Store{
		name:      net.JoinHostPort(config.Host, strconv.Itoa(int(config.Port))) + "/" + config.Database,
		dialect:   &postgres,
		writer:    pool(writerConnections, writerConnections, limits),
		reader:    pool(readerConnections, readerConnections, limits),
		feed:      pool(1, 1, limits),
		bulk:      pool(1, 0, noTimeouts),
		migrating: pool(1, 0, noTimeouts+lockMigrations),
	}, nil
}

// parsePostgres never passes on the driver's message, which quotes the URL.
func parsePostgres(databaseURL string) (*pgx.ConnConfig, error) {
	// Part of such a password would be read as the host or the database, and shown in errors.
	_, rest, _ := strings.Cut(databaseURL, "://")
	if at := strings.LastIndex(rest, "@"); at >= 0 && strings.ContainsAny(rest[:at], "/?#@") {
		return nil, errors.New("the database URL is ambiguous: write / ? # and @ in a password or a parameter as %2F %3F %23 and %40")
	}
	config, err := pgx.ParseConfig(databaseURL)
	if file, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("the database URL names a file that cannot be read: %w", file)
	} else if err != nil {
		return nil, errors.New("the database URL is not valid: check its port and parameters, and percent-encode its password")
	}
	return config, nil
}

// isOutage tells a PostgreSQL that is away from one that refuses.
func isOutage(err error) bool {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		// The classes are connection, resources and operator intervention. A standby
		// that is not promoted yet gives the last.
		return strings.HasPrefix(refusal.Code, "08") || strings.HasPrefix(refusal.Code, "53") || strings.HasPrefix(refusal.Code, "57") || refusal.Code == "25006"
	}
	_, connecting := errors.AsType[*pgconn.ConnectError](err)
	_, network := errors.AsType[*net.OpError](err)
	return connecting || network || errors.Is(err, context.DeadlineExceeded) || errors.Is(err, io.ErrUnexpectedEOF) ||
		errors.Is(err, driver.ErrBadConn) || errors.Is(err, pgconn.ErrConnClosed)
}

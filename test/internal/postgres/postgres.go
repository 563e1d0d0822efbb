//go:build e2e

// Package postgres runs a real PostgreSQL that touches nothing outside its own folder.
package postgres

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/sealgate/sealgate/test/internal/expect"
	"github.com/sealgate/sealgate/test/internal/process"
)

// Password is that of the role in every URL, which owns its databases and is no superuser.
const Password = "hunter2-for-postgres"

// Server is a PostgreSQL on loopback.
type Server struct {
	// URL names a database that starts empty.
	URL string

	owner          testing.TB
	addr, bin, dir string
	fsync          string
	runAs          *syscall.Credential
	cmd            *exec.Cmd
	process        *process.Process
}

// Start runs a server until the test ends. It does not sync, so commits survive
// anything but a crash of the machine.
func Start(t testing.TB) *Server {
	t.Helper()
	return start(t, "fsync=off")
}

// StartDurable is Start with every commit synced to disk, as in production.
func StartDurable(t testing.TB) *Server {
	t.Helper()
	return start(t, "fsync=on")
}

func start(t testing.TB, fsync string) *Server {
	t.Helper()
	// Not t.TempDir, whose parent another user cannot enter.
	dir, err := os.MkdirTemp("", "sealgate-postgres-")
	expect.NoError(t, err)
	t.Cleanup(func() { expect.NoError(t, os.RemoveAll(dir)) })
	s := &Server{owner: t, addr: process.FreeAddr(t), bin: binDir(t), dir: dir, fsync: fsync, runAs: unprivileged(t)}
	passwordFile := filepath.Join(dir, "password")
	expect.NoError(t, os.WriteFile(passwordFile, []byte(Password), 0o600))
	if s.runAs != nil {
		for _, path := range []string{dir, passwordFile} {
			expect.NoError(t, os.Chown(path, int(s.runAs.Uid), int(s.runAs.Gid)))
		}
	}
	initdb := s.command("initdb", "-D", "data", "--username=postgres", "--pwfile=password", "--auth=scram-sha-256", "--encoding=UTF8", "--no-locale", "--no-sync")
	if output, err := initdb.CombinedOutput(); err != nil {
		t.Fatalf("initdb: %v\n%s", err, output)
	}
	s.Restart(t)
	expect.NoError(t, s.asSuperuser(`CREATE ROLE sealgate LOGIN PASSWORD '`+Password+`'`))
	s.URL = s.NewDatabase(t, "sealgate")
	return s
}

// NewDatabase makes an empty database and returns its URL.
func (s *Server) NewDatabase(t testing.TB, name string) string {
	t.Helper()
	expect.NoError(t, s.asSuperuser(`CREATE DATABASE `+pgx.Identifier{name}.Sanitize()+` OWNER sealgate`))
	return s.url("sealgate", name)
}

// Stop ends every connection and takes the server down.
func (s *Server) Stop(t testing.TB) {
	t.Helper()
	if s.process == nil {
		return
	}
	// After SIGTERM it would wait for its clients to leave.
	if err := s.cmd.Process.Signal(syscall.SIGINT); !errors.Is(err, os.ErrProcessDone) {
		expect.NoError(t, err)
	}
	expect.NoError(t, s.process.Wait())
}

// Restart stops the server if it runs, and brings it up with its address and its data.
func (s *Server) Restart(t testing.TB) {
	t.Helper()
	s.Stop(t)
	host, port, err := net.SplitHostPort(s.addr)
	expect.NoError(t, err)
	s.cmd = s.command("postgres", "-D", "data", "-h", host, "-p", port, "-k", "", "-c", s.fsync, "-c", "shared_buffers=32MB", "-c", "max_connections=200")
	s.process = process.Start(s.owner, "postgres", s.cmd)
	s.owner.Cleanup(func() { s.Stop(s.owner) })
	s.process.Await(t, "PostgreSQL answers", func() error { return s.asSuperuser(`SELECT 1`) })
}

// Log is the server's output since the last start.
func (s *Server) Log() string { return s.process.Output() }

func (s *Server) url(role, database string) string {
	return fmt.Sprintf("postgres://%s:%s@%s/%s?sslmode=disable", role, Password, s.addr, database)
}

func (s *Server) asSuperuser(statement string) error {
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, s.url("postgres", "postgres"))
	if err != nil {
		return err
	}
	_, err = conn.Exec(ctx, statement)
	return errors.Join(err, conn.Close(ctx))
}

func (s *Server) command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(filepath.Join(s.bin, program), args...)
	cmd.Dir, cmd.SysProcAttr = s.dir, &syscall.SysProcAttr{Credential: s.runAs}
	return cmd
}

// binDir holds both postgres and initdb. Debian keeps them off the PATH.
func binDir(t testing.TB) string {
	t.Helper()
	candidates := []string{os.Getenv("POSTGRES_BIN")}
	if candidates[0] == "" {
		debian, _ := filepath.Glob("/usr/lib/postgresql/*/bin/postgres")
		candidates = append([]string{"postgres"}, debian...)
	}
	for _, candidate := range candidates {
		if program, err := exec.LookPath(candidate); err == nil {
			program, err = filepath.EvalSymlinks(program)
			expect.NoError(t, err)
			return filepath.Dir(program)
		}
	}
	t.Fatalf("PostgreSQL is none of %q: run hack/setup.sh, or set POSTGRES_BIN", candidates)
	return ""
}

// unprivileged is nil unless the tests run as root, which PostgreSQL refuses to be.
func unprivileged(t testing.TB) *syscall.Credential {
	t.Helper()
	if os.Geteuid() != 0 {
		return nil
	}
	nobody, err := user.Lookup("nobody")
	expect.NoError(t, err)
	uid, uidErr := strconv.Atoi(nobody.Uid)
	gid, gidErr := strconv.Atoi(nobody.Gid)
	expect.NoError(t, errors.Join(uidErr, gidErr))
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
}

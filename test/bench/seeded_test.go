//go:build bench

package bench

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/process"
	"github.com/sealgate/sealgate/test/internal/stack"
)

// seeded is "sealgate serve" on the server's core, with users who are signed in already.
type seeded struct {
	*stack.Stack
	// visits go to each policy in turn.
	visits []visit
}

type contents struct{ policies, cookies, revocations int }

// The third rule decides, by the user's second group.
const benchRules = `rules: [
	{paths: [{prefix: /assets}, {exact: /healthz}], methods: [GET], public: true},
	{methods: [DELETE], deny: true},
	{paths: [{prefix: /admin}], allow: {groups: [ops]}},
	{allow: {authenticated: true}}]`

func startSeeded(t *testing.T, seeder string, has contents) *seeded {
	t.Helper()
	s := &seeded{Stack: &stack.Stack{
		ConfigDir: t.TempDir(), CheckAddr: process.FreeAddr(t), GRPCAddr: process.FreeAddr(t), PortalAddr: process.FreeAddr(t), AdminAddr: process.FreeAddr(t),
	}}
	s.Apply(t, stack.KeyStore("private", "1h", 4), stack.KeyStore("public", "5m", 3), stack.Domain("one.test", ""),
		stack.Users(stack.User{Username: "alice"}), stack.Realm("https://"+stack.PortalHost, "", ""))
	for first, perFile := 0, 500; first < has.policies; first += perFile {
		var file strings.Builder
		for i := first; i < min(first+perFile, has.policies); i++ {
			file.WriteString(stack.Policy(fmt.Sprintf("app-%05d", i), fmt.Sprintf("hosts: [app-%05d.one.test], %s", i, benchRules)).YAML())
		}
		writeFile(t, s.ConfigDir, fmt.Sprintf("policies-%d.yaml", first), file.String())
	}
	folders := []string{"--config", s.ConfigDir, "--data", t.TempDir()}
	seed := exec.Command(seeder, append(folders, "--cookies", strconv.Itoa(has.cookies), "--revocations", strconv.Itoa(has.revocations))...)
	for line := range strings.Lines(binary.Output(t, seed)) {
		fields := strings.Fields(line)
		s.visits = append(s.visits, visit{fields[0], fields[1], fields[2]})
	}

	serve := binary.Command(t, "serve", "--check-addr", s.CheckAddr, "--grpc-addr", s.GRPCAddr, "--portal-addr", s.PortalAddr, "--admin-addr", s.AdminAddr)
	serve.Args = append(serve.Args, folders...)
	s.Server = process.Start(t, "sealgate serve", pinned(t, *serverCore, serve))
	s.AwaitReady(t)
	s.AwaitMetric(t, "sealgate_policies", float64(has.policies))
	if _, header := exchange(t, s.CheckAddr, s.visits[0].check()); header.Get("X-Sealgate-Reason") != "revoked" {
		t.Fatalf("the revoked cookie got %v", header)
	}
	s.visits = s.visits[1:]
	return s
}

func (s *seeded) contender(t *testing.T, name string, load func(time.Duration) *exec.Cmd) *contender {
	return &contender{name: name, pids: []int{s.Server.PID()}, load: load, allowed: func() float64 {
		return s.Metric(t, `sealgate_checks_total{outcome="allow",reason="allowed"}`)
	}}
}

// exchange sends one request, exactly as written.
func exchange(t *testing.T, addr, request string) (status int, header http.Header) {
	t.Helper()
	conn, err := net.Dial("tcp", addr)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	if _, err := io.WriteString(conn, request); err != nil {
		t.Fatal(err)
	}
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	return response.StatusCode, response.Header
}

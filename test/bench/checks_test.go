//go:build bench

package bench

import (
	"fmt"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/sealgate/sealgate/test/internal/binary"
	"github.com/sealgate/sealgate/test/internal/nginx"
	"github.com/sealgate/sealgate/test/internal/process"
)

// field is what the measures of the check share.
type field struct {
	rig, seeder string
	// sealgate has one policy.
	sealgate *seeded
	empty    rival
}

func TestChecks(t *testing.T) {
	f := field{rig: build(t, "test/bench/rig"), seeder: build(t, "authserver/internal/benchseed")}
	f.sealgate = startSeeded(t, f.seeder, contents{policies: 1, cookies: 100_000, revocations: 1})
	f.empty = startEmpty(t, f.rig, "empty-http")
	t.Run("kept-alive", f.keptAlive)
	t.Run("new-connections", f.newConnections)
	t.Run("grpc", f.grpc)
	t.Run("many-policies", f.manyPolicies)
	t.Run("memory", f.memory)
	t.Run("nginx", f.throughNginx)
}

// pair is Sealgate and the empty handler under the same request.
func (f field) pair(t *testing.T, request string) (sealgate, empty *contender) {
	return f.sealgate.contender(t, "Sealgate", wrk(t, f.sealgate.CheckAddr, request)),
		&contender{name: "Empty fasthttp handler", pids: f.empty.pids, load: wrk(t, f.empty.addr, request)}
}

func (f field) keptAlive(t *testing.T) {
	s := f.sealgate
	sealgate, empty := f.pair(t, s.visits[0].check())
	many := s.contender(t, "Sealgate, 100,000 cookies in turn", wrk(t, s.CheckAddr, checksOf(s.visits)...))
	server := startEmpty(t, f.rig, "fixed-http")
	fixed := &contender{name: "Sealgate's reply, with no check", pids: server.pids, load: wrk(t, server.addr, s.visits[0].check())}
	if oauth2 := oauth2Proxy(t, s.visits[0]); oauth2 == nil {
		race(t, fixed, empty, sealgate, many)
	} else {
		race(t, fixed, empty, sealgate, oauth2, many)
		fmt.Printf("Against oauth2-proxy: %.2f times (target 4), with a p99 of %.2f ms against %.2f ms.\n", sealgate.against(oauth2), median(sealgate.p99s), median(oauth2.p99s))
		fmt.Printf("With 100,000 cookies, against oauth2-proxy: %.2f times (target 3).\n", many.against(oauth2))
	}
	fmt.Printf("Against the empty handler: %.1f%% (target 80%%). The reply alone allows %.1f%%.\n", 100*sealgate.against(empty), 100*fixed.against(empty))
}

func (f field) newConnections(t *testing.T) {
	sealgate, empty := f.pair(t, f.sealgate.visits[0].check("Connection: close"))
	race(t, empty, sealgate)
	fmt.Printf("With a connection for each check, against the empty handler: %.1f%% (target 90%%).\n", 100*sealgate.against(empty))
}

func (f field) grpc(t *testing.T) {
	request, err := proto.Marshal(f.sealgate.visits[0].fromEnvoy())
	if err != nil {
		t.Fatal(err)
	}
	file := writeFile(t, t.TempDir(), "request", string(request))
	load := func(addr string) func(time.Duration) *exec.Cmd {
		return func(length time.Duration) *exec.Cmd {
			return exec.Command(f.rig, "grpc-load", addr, length.String(), file)
		}
	}
	server := startEmpty(t, f.rig, "empty-grpc")
	empty := &contender{name: "Empty Check handler", pids: server.pids, load: load(server.addr)}
	sealgate := f.sealgate.contender(t, "Sealgate", load(f.sealgate.GRPCAddr))
	race(t, empty, sealgate)
	fmt.Printf("Over gRPC, against the empty handler: %.1f%% (target 80%%).\n", 100*sealgate.against(empty))
}

func (f field) manyPolicies(t *testing.T) {
	small, large := f.sealgate, startSeeded(t, f.seeder, contents{policies: 10_000, cookies: 10_000, revocations: 100_000})
	load := func(s *seeded, name string, users int) *contender {
		return s.contender(t, name, wrk(t, s.CheckAddr, checksOf(s.visits[:users])...))
	}
	one, all := load(small, "1 policy, 1 user", 1), load(large, "10,000 policies, 1 user", 1)
	crowd, spread := load(small, "1 policy, 10,000 users", 10_000), load(large, "10,000 policies, a user on each", 10_000)
	race(t, one, all, crowd, spread)
	fmt.Printf("With 10,000 policies and 100,000 revocations, against one policy: %.1f%% for one user, %.1f%% for 10,000 (target 90%%).\n",
		100*all.against(one), 100*spread.against(crowd))
}

func (f field) memory(t *testing.T) {
	s := startSeeded(t, f.seeder, contents{policies: 1000, cookies: 100_000, revocations: 1})
	race(t, s.contender(t, "1,000 policies, 100,000 users", wrk(t, s.CheckAddr, checksOf(s.visits)...)))
	fmt.Printf("Peak resident memory, with 1,000 policies from files: %s (target 100), of which %s mapped files.\n",
		peakMemory(t, s.Server.PID()), mappedMemory(t, s.Server.PID()))
	fmt.Printf("The heap is collected at %.0f MiB, which is twice what is live.\n", s.Metric(t, "go_memstats_next_gc_bytes")/(1<<20))
}

// throughNginx puts nginx, its app and the auth server all on the server's core.
func (f field) throughNginx(t *testing.T) {
	s, v := f.sealgate, f.sealgate.visits[0]
	front := func(checkAddr string, edit func(config string) string) (pid int, load func(time.Duration) *exec.Cmd) {
		addr, app := process.FreeAddr(t), process.FreeAddr(t)
		config := binary.Output(t, binary.Command(t, "proxy-config", "nginx", "--config", s.ConfigDir, "--policy", v.policy,
			"--listen", addr, "--upstream", "http://"+app, "--check-addr", checkAddr, "--portal-addr", s.PortalAddr))
		pid = nginx.Start(t, edit(config), fmt.Sprintf(`server { listen %s; return 200 "ok"; }`, app)).PID()
		binary.Output(t, exec.Command("taskset", "--pid", "--cpu-list", strconv.Itoa(*serverCore), strconv.Itoa(pid)))
		return pid, wrk(t, addr, v.toProxy())
	}
	asPrinted := func(config string) string { return config }

	pid, load := front(s.CheckAddr, strings.NewReplacer("auth_request /.sealgate/check;", "auth_request off;").Replace)
	without := &contender{name: "nginx with no check", pids: []int{pid}, load: load}
	pid, load = front(f.empty.addr, asPrinted)
	empty := &contender{name: "nginx asking the empty handler", pids: append([]int{pid}, f.empty.pids...), load: load}
	pid, load = front(s.CheckAddr, asPrinted)
	with := s.contender(t, "nginx asking Sealgate", load)
	with.pids = append(with.pids, pid)
	race(t, without, empty, with)
	fmt.Printf("Through nginx: %.1f%% of the rate with no check, and %.1f%% of that with an empty one.\n", 100*with.against(without), 100*with.against(empty))
}

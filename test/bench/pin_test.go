//go:build bench

package bench

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/test/internal/binary"
)

var (
	serverCore = flag.Int("server-core", 0, "the core of whatever is measured")
	loadCore   = flag.Int("load-core", 1, "the core of the load")
)

func TestMain(m *testing.M) { binary.Main(m) }

// pinned makes a command run on one core from its start, so that a Go program sizes itself for one.
func pinned(t testing.TB, core int, cmd *exec.Cmd) *exec.Cmd {
	t.Helper()
	taskset, err := exec.LookPath("taskset")
	if err != nil {
		t.Fatal("the benchmark needs Linux, with taskset from util-linux")
	}
	cmd.Args = append([]string{"taskset", "--cpu-list", strconv.Itoa(core), cmd.Path}, cmd.Args[1:]...)
	cmd.Path = taskset
	return cmd
}

// peakMemory is the most resident memory that a process has held.
func peakMemory(t testing.TB, pid int) string { return memory(t, pid, "VmHWM:") }

// mappedMemory is the resident part of the program's own file, which the kernel can take back.
func mappedMemory(t testing.TB, pid int) string { return memory(t, pid, "RssFile:") }

func memory(t testing.TB, pid int, label string) string {
	t.Helper()
	_, figure, _ := strings.Cut(procFile(t, pid, "status"), label)
	var kiB float64
	if _, err := fmt.Sscan(figure, &kiB); err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("%.0f MiB", kiB/1024)
}

// cpuTime is what a process has used so far, in the kernel too.
func cpuTime(t testing.TB, pid int) time.Duration {
	t.Helper()
	const tick, utime = 10 * time.Millisecond, 11
	stat := procFile(t, pid, "stat")
	fields := strings.Fields(stat[strings.LastIndexByte(stat, ')')+1:])
	var user, system time.Duration
	if _, err := fmt.Sscan(fields[utime]+" "+fields[utime+1], &user, &system); err != nil {
		t.Fatal(err)
	}
	return (user + system) * tick
}

func procFile(t testing.TB, pid int, name string) string {
	t.Helper()
	text, err := os.ReadFile(fmt.Sprintf("/proc/%d/%s", pid, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

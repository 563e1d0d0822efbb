//go:build bench

package bench

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/sealgate/sealgate/test/internal/binary"
)

var (
	rounds      = flag.Int("rounds", 11, "how often each contender is measured")
	roundLength = flag.Duration("round", 3*time.Second, "how long each time, in whole seconds")
)

// contender is a server under one kind of load.
type contender struct {
	name string
	// pids share the server's core.
	pids []int
	load func(time.Duration) *exec.Cmd
	// allowed, if set, counts the checks that the server has allowed.
	allowed func() float64

	rates, p99s, busy []float64
}

// race measures each contender in turn, round after round, so that a slow
// spell of the machine falls on all alike. Then it prints their medians.
func race(t *testing.T, contenders ...*contender) {
	t.Helper()
	for _, c := range contenders {
		c.measure(t, time.Second)
		c.rates, c.p99s, c.busy = nil, nil, nil
	}
	for range *rounds {
		for _, c := range contenders {
			c.measure(t, *roundLength)
		}
	}
	rows := [][]string{{"Contender", "A second", "Slowest and fastest round", "p99", "Its core was busy"}}
	for _, c := range contenders {
		rows = append(rows, []string{
			c.name, fmt.Sprintf("%.0f", median(c.rates)), fmt.Sprintf("%.0f to %.0f", percentile(c.rates, 0), percentile(c.rates, 100)),
			fmt.Sprintf("%.2f ms", median(c.p99s)), fmt.Sprintf("%.0f%%", 100*median(c.busy)),
		})
	}
	printTable(rows...)
}

func (c *contender) measure(t *testing.T, length time.Duration) {
	t.Helper()
	var allowedBefore float64
	if c.allowed != nil {
		allowedBefore = c.allowed()
	}
	cpuBefore := c.cpuTime(t)
	output := binary.Output(t, pinned(t, *loadCore, c.load(length)))
	cpu := c.cpuTime(t) - cpuBefore

	var replies, microseconds, failures, p99 float64
	_, result, _ := strings.Cut(output, "result ")
	if _, err := fmt.Sscan(result, &replies, &microseconds, &failures, &p99); err != nil || failures > 0 || replies == 0 {
		t.Fatalf("%s: the load failed (%v):\n%s", c.name, err, output)
	}
	// To wrk a redirect to the portal is a success.
	if c.allowed != nil && c.allowed()-allowedBefore < replies {
		t.Fatalf("%s allowed only %.0f of %.0f requests", c.name, c.allowed()-allowedBefore, replies)
	}
	c.rates, c.p99s = append(c.rates, replies/microseconds*1e6), append(c.p99s, p99/1000)
	c.busy = append(c.busy, float64(cpu.Microseconds())/microseconds)
}

func (c *contender) cpuTime(t *testing.T) (total time.Duration) {
	for _, pid := range c.pids {
		total += cpuTime(t, pid)
	}
	return total
}

// against is the median of the two's ratio in each round.
func (c *contender) against(other *contender) float64 {
	var ratios []float64
	for i, rate := range c.rates {
		ratios = append(ratios, rate/other.rates[i])
	}
	return median(ratios)
}

// wrk sends requests in turn, on 32 connections.
func wrk(t *testing.T, addr string, requests ...string) func(time.Duration) *exec.Cmd {
	t.Helper()
	if _, err := exec.LookPath("wrk"); err != nil {
		t.Fatal("the benchmark needs wrk: install it with your package manager")
	}
	file := writeFile(t, t.TempDir(), "requests", strings.Join(requests, "\x00"))
	return func(length time.Duration) *exec.Cmd {
		return exec.Command("wrk", "--threads", "1", "--connections", "32", "--duration", fmt.Sprint(int(length.Seconds())),
			"--script", "wrk.lua", "http://"+addr, "--", file)
	}
}

func writeFile(t *testing.T, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// build compiles a program of the benchmark's own.
func build(t *testing.T, pkg string) string {
	t.Helper()
	program := filepath.Join(t.TempDir(), filepath.Base(pkg))
	binary.Output(t, exec.Command("go", "build", "-tags", "bench", "-o", program, "github.com/sealgate/sealgate/"+pkg))
	return program
}

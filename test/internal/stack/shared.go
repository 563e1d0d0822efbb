//go:build e2e

package stack

import (
	"fmt"
	"os"
	"slices"
	"sync"
	"testing"

	"github.com/sealgate/sealgate/test/internal/binary"
)

// Shared is one stack for tests that do not disturb each other.
type Shared struct {
	Options Options

	once  sync.Once
	run   wholeRun
	stack *Stack
}

// Main is the body of TestMain for a package with shared stacks.
func Main(m *testing.M, shared ...*Shared) { binary.Main(suite{m, shared}) }

type suite struct {
	m      *testing.M
	shared []*Shared
}

func (s suite) Run() int {
	code := s.m.Run()
	for _, shared := range s.shared {
		if !shared.stop() {
			code = 1
		}
	}
	return code
}

// Get starts the stack on first use.
func (s *Shared) Get(t testing.TB) *Stack {
	t.Helper()
	s.once.Do(func() {
		s.run.TB = t
		// If it does not start, cleaning up shows what the programs printed.
		s.run.unclean = true
		s.stack = Start(&s.run, s.Options)
		s.run.unclean = false
	})
	if s.stack == nil {
		t.Fatal("the shared stack did not start; an earlier test says why")
	}
	t.Cleanup(func() {
		if t.Failed() {
			s.stack.Server.Show(t)
			s.stack.Proxy.process.Show(t)
		}
	})
	return s.stack
}

// stop reports whether the stack stopped cleanly.
func (s *Shared) stop() bool {
	for _, cleanup := range slices.Backward(s.run.cleanups) {
		cleanup()
	}
	return !s.run.unclean
}

// wholeRun lets a stack outlive the test that starts it, by taking over the
// methods that are used when cleaning up.
type wholeRun struct {
	testing.TB
	cleanups []func()
	unclean  bool
}

func (r *wholeRun) Cleanup(cleanup func()) { r.cleanups = append(r.cleanups, cleanup) }

func (r *wholeRun) TempDir() string {
	dir, err := os.MkdirTemp("", "sealgate-e2e-")
	if err != nil {
		r.Fatal(err)
	}
	r.Cleanup(func() { _ = os.RemoveAll(dir) })
	return dir
}

func (r *wholeRun) Failed() bool { return r.unclean }

func (r *wholeRun) Error(args ...any) { r.Errorf("%s", fmt.Sprint(args...)) }

func (r *wholeRun) Errorf(format string, args ...any) {
	r.unclean = true
	r.Logf(format, args...)
}

func (*wholeRun) Logf(format string, args ...any) { fmt.Fprintf(os.Stderr, format+"\n", args...) }

//go:build e2e

// Package process runs programs for the length of a test.
package process

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/sealgate/sealgate/test/internal/wait"
)

// Process is a running program.
type Process struct {
	name    string
	cmd     *exec.Cmd
	logFile string
	exited  chan struct{}
	exitErr error
	killed  bool
}

// Start runs cmd until the test ends. If the test fails, the end of its output is shown.
func Start(t testing.TB, name string, cmd *exec.Cmd) *Process {
	t.Helper()
	p := &Process{name: name, cmd: cmd, logFile: filepath.Join(t.TempDir(), "output"), exited: make(chan struct{})}
	output, err := os.OpenFile(p.logFile, os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	if err != nil {
		t.Fatal(err)
	}
	cmd.Stdout, cmd.Stderr = output, output
	endWithParent(cmd)
	if err := errors.Join(cmd.Start(), output.Close()); err != nil {
		t.Fatalf("starting %s: %v", name, err)
	}
	go func() {
		p.exitErr = cmd.Wait()
		close(p.exited)
	}()
	t.Cleanup(func() {
		if err := p.Stop(); err != nil && !p.killed {
			t.Errorf("%s did not end cleanly: %v", name, err)
		}
		if t.Failed() {
			p.Show(t)
		}
	})
	return p
}

// PID is the id of the process.
func (p *Process) PID() int { return p.cmd.Process.Pid }

// Output is what the program has printed so far.
func (p *Process) Output() string {
	output, err := os.ReadFile(p.logFile)
	if err != nil {
		return err.Error()
	}
	return string(output)
}

// Show logs the end of the output.
func (p *Process) Show(t testing.TB) {
	lines := strings.SplitAfter(p.Output(), "\n")
	t.Logf("the end of the output of %s:\n%s", p.name, strings.Join(lines[max(0, len(lines)-25):], ""))
}

// Await is wait.Until, but gives up as soon as the program exits.
func (p *Process) Await(t testing.TB, what string, check func() error) {
	t.Helper()
	wait.Until(t, what, func() error {
		select {
		case <-p.exited:
			t.Fatalf("%s exited (%v) before %s:\n%s", p.name, p.exitErr, what, p.Output())
		default:
		}
		return check()
	})
}

// Terminate sends SIGTERM and does not wait.
func (p *Process) Terminate() error {
	if err := p.cmd.Process.Signal(syscall.SIGTERM); !errors.Is(err, os.ErrProcessDone) {
		return err
	}
	return nil
}

// Kill sends SIGKILL and waits for the program to be gone.
func (p *Process) Kill() error {
	p.killed = true
	err := p.cmd.Process.Kill()
	<-p.exited
	return err
}

// Wait returns nil once the program has exited with status 0. It kills one that does not exit.
func (p *Process) Wait() error {
	select {
	case <-p.exited:
		return p.exitErr
	case <-time.After(wait.Patience):
		err := p.cmd.Process.Kill()
		<-p.exited
		return errors.Join(fmt.Errorf("still running after %v", wait.Patience), err)
	}
}

// Stop is Terminate, then Wait. It may be called again.
func (p *Process) Stop() error {
	return errors.Join(p.Terminate(), p.Wait())
}

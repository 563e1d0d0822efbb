//go:build e2e

package process

import (
	"os/exec"
	"syscall"
)

// endWithParent covers a test binary that times out, which runs no clean-up.
func endWithParent(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
}

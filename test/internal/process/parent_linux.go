//go:build e2e

package process

import (
	"os/exec"
	"syscall"
)

// endWithParent covers a test binary that times out, which runs no clean-up.
func endWithParent(cmd *exec.Cmd) {
	if cmd.SysProcAttr == nil {
		cmd.SysProcAttr = &syscall.SysProcAttr{}
	}
	cmd.SysProcAttr.Pdeathsig = syscall.SIGTERM
}

//go:build e2e && !linux

package process

import "os/exec"

func endWithParent(*exec.Cmd) {}

//go:build unix

package shell

import (
	"context"
	"os/exec"
	"syscall"
)

// command starts a session of its own, so it cannot open the editor's terminal.
func command(ctx context.Context, line string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, "/bin/sh", "-c", line)
	cmd.SysProcAttr = detached()
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	return cmd
}

func detached() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }

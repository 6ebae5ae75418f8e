//go:build unix

package shell

import (
	"context"
	"os/exec"
	"syscall"
)

// command starts a session of its own, so it cannot open the editor's terminal.
// It is ended by its process group, and so needs no mark.
func command(ctx context.Context, line string) *Cmd {
	cmd := exec.CommandContext(ctx, "/bin/sh", "-c", line)
	cmd.SysProcAttr = detached()
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	return &Cmd{cmd, new(group)}
}

func detached() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setsid: true} }

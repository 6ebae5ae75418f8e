package shell

import (
	"context"
	"os/exec"
	"syscall"
)

const noWindow = 0x08000000

func detached() *syscall.SysProcAttr { return &syscall.SysProcAttr{CreationFlags: noWindow} }

func command(ctx context.Context, line string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, "cmd.exe")
	cmd.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd.exe /d /s /c "` + line + `"`, CreationFlags: noWindow}
	return cmd
}

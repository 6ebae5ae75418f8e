package shell

import (
	"context"
	"os/exec"
	"path/filepath"
	"syscall"

	"golang.org/x/sys/windows"
)

func detached() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: windows.CREATE_NO_WINDOW}
}

// interpreter prepares cmd.exe to run a line or, if that is empty, to prompt. It names the
// system's copy, because a search would first try the working folder, where guests make files.
func interpreter(ctx context.Context, line string) *exec.Cmd {
	system, err := windows.GetSystemDirectory()
	cmd := exec.CommandContext(ctx, filepath.Join(system, "cmd.exe"))
	cmd.SysProcAttr = new(syscall.SysProcAttr)
	if err != nil {
		cmd.Path, cmd.Err = "", err
	}
	if line != "" {
		// With /s, cmd.exe takes off the outer quotes, and leaves the line as it was typed.
		cmd.SysProcAttr.CmdLine = `cmd.exe /d /s /c "` + line + `"`
	}
	return cmd
}

// command has a hidden console of its own, so it cannot open the editor's.
func command(ctx context.Context, line string) *Cmd {
	cmd := &Cmd{interpreter(ctx, line), newGroup("")}
	cmd.SysProcAttr.CreationFlags = windows.CREATE_NO_WINDOW
	cmd.Cancel = func() error {
		cmd.group.end(0)
		return nil
	}
	return cmd
}

package shell

import (
	"context"
	"os/exec"
	"strconv"
	"syscall"

	"github.com/charmbracelet/x/xpty"
)

func usersShell(line string) *exec.Cmd {
	cmd := exec.CommandContext(context.Background(), "cmd.exe")
	if line != "" {
		cmd.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd.exe /d /s /c "` + line + `"`}
	}
	return cmd
}

// terminal is a pseudo-console.
type terminal struct{ pty xpty.Pty }

// silence has nothing to do: a console echoes only what a program reads.
func silence(xpty.Pty) {}

func adopt(pty xpty.Pty) terminal { return terminal{pty} }

func (t terminal) Read(data []byte) (int, error)  { return t.pty.Read(data) }
func (t terminal) Write(data []byte) (int, error) { return t.pty.Write(data) }

// Close ends every program that is attached.
func (t terminal) Close() { _ = t.pty.Close() }

// Resize tells the program of a new size, if it is still there.
func (t terminal) Resize(width, height int) { _ = t.pty.Resize(width, height) }

func end(leader int, _ string) {
	if leader != 0 {
		_ = exec.CommandContext(context.Background(), "taskkill", "/T", "/F", "/PID", strconv.Itoa(leader)).Run()
	}
}
